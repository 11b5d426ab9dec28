use devs::explore::Explorer;
use devs::prelude::*;

#[atomic]
#[derive(Clone, Debug)]
struct Tank {
    level: f64,
}

#[atomic(forkable)]
impl Atomic for Tank {}

fn main() {
    let _ = Explorer::until(Time::NEVER).explore(Tank { level: 0.0 });
}
