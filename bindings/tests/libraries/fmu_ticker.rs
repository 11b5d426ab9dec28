devs::fmu!(ticker, devs::lab::program!(fixtures::ticker::<fixtures::Storable>));
