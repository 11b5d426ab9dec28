use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    flow: u32,
}

#[atomic]
impl Atomic for Pump {
    fn start(&mut self) -> Time {
        Time::ZERO
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(PumpOutput::Flow(self.flow));
    }
}

fn main() {}
