use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Lamp {
    #[input] press: (),
    #[output] lit: bool,
    #[timer] dim: (),
}

#[atomic]
impl Atomic for Lamp {
    fn start(&mut self) -> Time {
        todo!()
    }
}

fn main() {}
