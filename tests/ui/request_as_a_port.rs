mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        manager: Manager,
        clerk: Clerk,
    }
    couplings {
        manager.ask -> clerk.position;
    }
}

fn main() {}
