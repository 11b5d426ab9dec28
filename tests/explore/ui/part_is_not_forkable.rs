use devs::explore::Explorer;
use devs::prelude::*;

#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Door {}

#[atomic(forkable)]
impl Atomic for Door {}

#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Clerk {}

#[atomic]
impl Atomic for Clerk {}

coupled! {
    struct Store { door: Door, clerks: Vec<Clerk> }
    couplings {}
}

coupled! {
    struct Mall { store: Store }
    couplings {}
}

fn main() {
    let mall = Mall { store: Store { door: Door {}, clerks: Vec::new() } };
    let _ = Explorer::until(Time::NEVER).explore(mall);
}
