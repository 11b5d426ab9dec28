mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        first: Clerk,
        clerks: Vec<Clerk>,
    }

    fn select(&self, imminent: Vec<StoreComponent>) -> StoreComponent {
        imminent[0]
    }
}

fn main() {}
