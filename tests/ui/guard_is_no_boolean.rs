mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        first: Clerk,
        second: Clerk,
        #[data] open: u32,
    }
    couplings {
        first.depart -> second.arrive if open;
    }
}

fn main() {}
