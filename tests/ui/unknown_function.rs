use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        manager: Manager,
        clerk: Clerk,
    }
    couplings {
        manager.ask -> clerk.positon -> manager.found;
        clerk.depart -> manager.mood -> clerk.arrive;
    }
}

fn main() {}
