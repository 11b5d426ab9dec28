mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        first: Clerk,
        second: Clerk,
    }
    couplings {
        second.arrive -> first.depart;
    }
}

fn main() {}
