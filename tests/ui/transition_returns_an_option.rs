use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {}

#[atomic]
impl Atomic for Pump {
    fn start(&mut self) -> Option<Time> {
        None
    }
}

fn main() {}
