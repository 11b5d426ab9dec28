#![deny(deprecated)]

mod parts;

use devs::prelude::*;
use parts::*;

const TILLS: usize = 3;

coupled! {
    struct Store {
        first: Clerk,
        clerks: [Clerk; TILLS],
    }
    couplings {
        clerks[2].depart -> first.arrive;
        clerks[3].depart -> first.arrive;
    }
}

fn main() {}
