mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        first: Clerk,
        second: Clerk,
        third: Clerk,
    }
    couplings {
        first.depart -> second.arrive, third.arrive;
    }
}

fn main() {}
