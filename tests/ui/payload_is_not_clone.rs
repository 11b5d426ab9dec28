use devs::prelude::*;

#[derive(Debug)]
struct Colour;

#[atomic]
#[derive(Debug)]
struct Lamp {
    #[output] lit: Colour,
}

#[atomic]
impl Atomic for Lamp {
    fn start(&mut self) -> Time {
        Time::ZERO
    }

    fn output(&self, _: &mut Outputs<Self>) {
        todo!()
    }
}

fn main() {}
