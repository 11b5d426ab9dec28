#![deny(deprecated)]

mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        #[input] arrive: Customer,
        #[output] depart: Customer,
        clerk: Clerk,
    }
    couplings {
        self.arrive -> clerk.arrive;
    }
}

fn main() {}
