#![deny(deprecated)]

mod parts;

use devs::prelude::*;
use parts::*;

ports! { struct Till { #[input] arrive: Customer, #[output] depart: Customer } }

coupled! {
    #[ports(Till)]
    struct Store {
        clerk: Clerk,
    }
    couplings {
        self.arrive -> clerk.arrive;
    }
}

fn main() {}
