use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        manager: Manager,
        clerk: Clerk,
    }
    couplings {
        manager.poll -> clerk.position -> manager.found;
        manager.ask -> clerk.position -> manager.length;
        manager.ask -> clerk.waiting -> manager.length;
    }
}

fn main() {}
