use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        #[input] enter: Customer,
        clerk: Clerk,
        size: usize,
    }
    couplings {
        self.enter -> clerk.arrive;
    }
}

fn main() {}
