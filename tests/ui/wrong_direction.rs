use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        #[input] enter: Customer,
        #[output] leave: Customer,
        clerk: Clerk,
        other: Clerk,
    }
    couplings {
        clerk.arrive -> other.arrive;
        clerk.depart -> other.depart;
        self.leave -> clerk.arrive;
        other.depart -> self.enter;
    }
}

fn main() {}
