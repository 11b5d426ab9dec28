mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        #[input] arrive: u32,
        clerks: Vec<Clerk>,
    }
    couplings {
        self.arrive(till) -> clerks[till].arrive(Customer);
    }
}

fn main() {}
