mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        manager: Manager,
        clerk: Clerk,
    }
    couplings {
        manager.ask(id) -> clerk.arrive(id);
    }
}

fn main() {}
