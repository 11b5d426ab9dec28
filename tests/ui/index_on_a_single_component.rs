use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        #[input] enter: Customer,
        clerk: Clerk,
    }
    couplings {
        self.enter -> clerk[0].arrive;
        self[0].enter -> clerk.arrive;
    }
}

fn main() {}
