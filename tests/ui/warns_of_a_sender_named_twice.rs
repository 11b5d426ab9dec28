#![deny(deprecated)]

mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        last: Clerk,
        clerks: Vec<Clerk>,
    }
    couplings {
        clerks[0].depart -> last.arrive;
        clerks[i].depart -> last.arrive if i < 2;
    }
}

fn main() {}
