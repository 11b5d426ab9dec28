mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        first: Clerk,
        second: Clerk,
    }
    couplings {
        first.depart => second.arrive;
    }
}

fn main() {}
