mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        first: Clerk,
        clerks: Vec<Clerk>,
    }

    fn select(&self, _: &[StoreComponent]) -> StoreComponent {
        StoreComponent::Clerks
    }
}

fn main() {}
