use devs::prelude::*;

#[atomic]
struct Lamp {
    lit: bool,
}

#[atomic]
impl Atomic for Lamp {
    fn start(&mut self) -> Time {
        Time::ZERO
    }

}

fn main() {}
