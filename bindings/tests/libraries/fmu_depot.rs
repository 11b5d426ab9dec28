devs::fmu!(depot, devs::lab::program!(fixtures::depot));
