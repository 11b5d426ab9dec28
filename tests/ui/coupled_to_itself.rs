use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        clerk: Clerk,
    }
    couplings {
        clerk.depart -> clerk.arrive;
    }
}

fn main() {}
