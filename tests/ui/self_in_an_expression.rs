use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        #[input] enter: Customer,
        clerks: Vec<Clerk>,
        #[data] open: usize,
    }
    couplings {
        self.enter -> clerks[self.open].arrive;
        enter -> clerks[0].arrive;
    }
}

fn main() {}
