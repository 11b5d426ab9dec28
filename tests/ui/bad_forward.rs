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

coupled! {
    struct Kiosk {
        #[observe] guarded: usize,
        #[observe] twice: usize,
        #[observe] asked: fn(u8) -> usize,
        clerk: Clerk,
        other: Clerk,
    }
    couplings {
        self.guarded -> clerk.waiting if true;
        self.twice -> clerk.waiting;
        self.twice -> other.waiting;
        self.asked -> clerk.waiting;
    }
}

fn main() {}
