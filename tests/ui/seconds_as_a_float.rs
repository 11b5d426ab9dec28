use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {}

#[atomic]
impl Atomic for Pump {
    fn start(&mut self) -> Time {
        Time::secs(0.5)
    }
}

fn main() {}
