#![deny(deprecated)]

use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[input]
    put: u32,
    #[output]
    flow: (),
}

#[atomic]
impl Atomic for Pump {
    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(PumpOutput::Flow);
    }
}

fn main() {}
