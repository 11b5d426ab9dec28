mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        first: Clerk,
        clerks: Vec<Clerk>,
    }

    fn select(&self, _: &[StoreComponent]) -> usize {
        0
    }
}

fn main() {}
