devs::python_module!(py_ticker, devs::lab::program!(fixtures::ticker::<fixtures::Storable>));
