use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        #[input] enter: Customer,
        #[output] leave: Customer,
    }
    couplings {
        self.enter -> self.leave;
    }
}

fn main() {}
