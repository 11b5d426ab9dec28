mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        #[input] arrive: Customer,
        clerks: std::collections::VecDeque<Clerk>,
    }
    couplings {
        self.arrive -> clerks[0].arrive;
    }
}

fn main() {}
