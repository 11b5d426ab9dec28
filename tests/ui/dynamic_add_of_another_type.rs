mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        #[input] hire: u32,
        clerks: Dynamic<Clerk>,
    }
    couplings {
        self.hire -> clerks.add;
    }
}

fn main() {}
