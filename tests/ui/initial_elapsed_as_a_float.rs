use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {}

#[atomic]
impl Atomic for Pump {
    fn initial_elapsed(&self) -> f64 {
        1.5
    }
}

fn main() {}
