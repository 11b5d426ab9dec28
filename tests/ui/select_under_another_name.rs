mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        first: Clerk,
        clerks: Vec<Clerk>,
    }

    fn choose(&self, imminent: &[StoreComponent]) -> StoreComponent {
        imminent[0]
    }
}

fn main() {}
