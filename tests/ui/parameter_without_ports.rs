mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store<M: Model> {
        #[input] arrive: Customer,
        first: M,
        second: M,
    }
    couplings {
        self.arrive -> first.arrive;
        first.depart -> second.arrive;
    }
}

fn main() {}
