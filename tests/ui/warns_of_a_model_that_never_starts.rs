#![deny(deprecated)]

use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[output]
    flow: (),
}

#[atomic]
impl Atomic for Pump {
    fn output(&self, out: &mut Outputs<Self>) {
        out.send(PumpOutput::Flow);
    }

    fn internal(&mut self) -> Time {
        Time::secs(1)
    }
}

fn main() {}
