use devs::prelude::*;

mod parts;
use parts::*;

ports! {
    struct Till { #[input] arrive: Customer }
}

coupled! {
    struct Lane<M: Model<Ports = Till>> { till: M }
}

fn lane(till: Clerk) {
    let _ = Lane { till };
}

fn main() {}
