#![deny(deprecated)]

mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        first: Clerk,
        clerks: [Clerk; 2],
    }
    couplings {
        first.depart -> clerks[1].arrive;
        first.depart -> clerks[2].arrive;
        #[devs(allow(out_of_range))]
        clerks[3].depart -> first.arrive;
    }
}

fn main() {}
