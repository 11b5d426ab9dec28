use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        clerk: Clerk,
        clerks: Vec<Clerk>,
    }
    couplings {
    }
    select { clerk, clerkz, clerk, clerks[0] }
}

fn main() {}
