use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        #[input] enter: Customer,
        clerk: Clerk,
        first: Customer,
    }
    couplings {
        self.enter -> clerk.arrive;
    }
}

fn main() {}
