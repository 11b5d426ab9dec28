devs::python_module!(py_depot, devs::lab::program!(fixtures::depot));
