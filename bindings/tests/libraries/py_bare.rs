devs::python_module!(py_bare, devs::lab::program!(fixtures::ticker::<fixtures::Bare>));
