use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        #[input] enter: Customer,
        clerks: Vec<Clerk>,
    }
    couplings {
        self.enter -> clerks.arrive;
    }
}

fn main() {}
