mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        #[output] leave: Customer,
        clerk: Clerk,
    }
    couplings {
        self.leave -> clerk.depart;
    }
}

fn main() {}
