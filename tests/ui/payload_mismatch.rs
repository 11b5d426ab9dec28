use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        #[output] leave: String,
        clerk: Clerk,
        manager: Manager,
    }
    couplings {
        manager.ask -> clerk.arrive;
        clerk.depart -> self.leave;
        manager.poll -> clerk.arrive(7);
    }
}

fn main() {}
