use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        #[input] enter: Customer,
        #[input] enter: Customer,
        clerk: Clerk,
        clerk: Clerk,
        #[timer] bell: (),
    }
    couplings {
    }
}

fn main() {}
