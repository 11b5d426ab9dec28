#![deny(deprecated)]

mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        first: Clerk,
        clerks: Vec<Clerk>,
    }
    couplings {
        first.depart -> clerks[*].arrive;
        first.depart -> clerks[0].arrive;
        #[devs(allow(delivered_twice))]
        first.depart -> clerks[1].arrive;
        clerks[0].depart -> first.arrive;
        clerks[1].depart -> first.arrive;
    }
}

fn main() {}
