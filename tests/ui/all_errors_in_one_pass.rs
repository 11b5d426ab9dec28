use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        #[input] enter: Customer,
        clerk: Clerk,
        clerks: Vec<Clerk>,
        manager: Manager,
    }
    couplings {
        self.enter -> clark.arrive;
        self.enter -> clerk.arive;
        manager.ask -> clerks[*].arrive;
        clerk.depart -> clerk.arrive;
    }
}

fn main() {}
