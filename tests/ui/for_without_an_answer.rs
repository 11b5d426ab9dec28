mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        first: Clerk,
        clerks: Vec<Clerk>,
    }
    couplings {
        first.depart -> clerks[j].arrive for j in 0..3;
    }
}

fn main() {}
