use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[output]
    flow: u32,
    held: u32,
}

#[atomic]
impl Atomic for Pump {
    fn start(&mut self) -> Time {
        Time::ZERO
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(self.held);
    }
}

fn main() {}
