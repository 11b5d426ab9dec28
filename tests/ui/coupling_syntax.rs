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
        self.enter => clerk.arrive;
        self.enter -> clerk;
        self.enter -> clerk.till.arrive;
        self.enter -> clerk.arrive, other.arrive;
        clerk.depart -> other.arrive
        other.depart -> self.leave;
    }
    selct { clerk }
}

fn main() {}
