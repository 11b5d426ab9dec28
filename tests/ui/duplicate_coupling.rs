use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        #[input] enter: Customer,
        clerk: Clerk,
    }
    couplings {
        self.enter -> clerk.arrive;
        self.enter->clerk.arrive;
    }
}

fn main() {}
