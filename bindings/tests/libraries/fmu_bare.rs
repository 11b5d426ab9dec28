devs::fmu!(bare, devs::lab::program!(fixtures::ticker::<fixtures::Bare>));
