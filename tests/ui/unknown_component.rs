use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        #[input] enter: Customer,
        clerk: Clerk,
        other: Clerk,
        #[data] size: usize,
    }
    couplings {
        self.enter -> clark.arrive;
        warehouse.depart -> clerk.arrive;
        clerk.depart -> size.arrive;
        enter.x -> clerk.arrive;
    }
}

fn main() {}
