use devs::prelude::*;

#[derive(Debug)]
struct Lamp;

#[atomic]
impl Atomic for Lamp {
    fn start(&mut self) -> Time {
        Time::ZERO
    }
}

fn main() {}
