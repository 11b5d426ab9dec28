#![deny(deprecated)]

mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        #[input] arrive: Customer,
        #[input] #[devs(allow(unconnected))] spare: (),
        clerk: Clerk,
    }
}

fn main() {}
