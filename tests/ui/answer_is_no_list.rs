mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        manager: Manager,
        clerk: Clerk,
    }
    couplings {
        manager.poll -> clerk.waiting -> manager.length(item) for item in answer;
    }
}

fn main() {}
