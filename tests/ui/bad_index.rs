use devs::prelude::*;

mod parts;
use parts::*;

const FIRST: usize = 0;

coupled! {
    struct Store {
        #[input] enter: Customer,
        #[output] leave: Customer,
        clerks: Vec<Clerk>,
    }
    couplings {
        clerks[FIRST].depart -> self.leave;
        clerks[i in 0..2].depart -> self.leave;
        self.enter -> clerks[].arrive;
        self.enter -> clerks["one"].arrive;
    }
}

fn main() {}
