use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        #[input] enter: Customer,
        clerk: Clerk,
        other: Clerk,
    }
    couplings {
        self.entre -> clerk.arrive;
        clerk.depart -> other.arive;
        other.departs -> clerk.arrive;
    }
}

fn main() {}
