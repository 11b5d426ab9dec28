use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {}

#[atomic(allow(never_act))]
impl Atomic for Pump {
    fn start(&mut self) -> Time {
        Time::ZERO
    }
}

fn main() {}
