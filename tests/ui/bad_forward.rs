use devs::prelude::*;

mod parts;
use parts::*;

coupled! {
    struct Store {
        #[observe] waiting: bool,
        #[observe] total: usize,
        #[observe] forgotten: usize,
        #[request] length: fn() -> usize,
        #[request] position: u32,
        clerk: Clerk,
        clerks: Vec<Clerk>,
    }
    couplings {
        self.waiting -> clerk.waiting;
        self.total -> clerks[*].waiting;
        self.length -> clerk.waiting;
    }
}

fn main() {}
