use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        manager: Manager,
        managers: Vec<Manager>,
        clerk: Clerk,
        #[input] ask: u32,
    }
    couplings {
        managers[i].ask -> clerk.position -> managers[i + 1].found;
        managers[*].ask -> clerk.position -> managers[*].found;
        manager.ask -> clerk.position -> managers[0].found;
        self.ask -> clerk.position -> manager.found;
    }
}

fn main() {}
