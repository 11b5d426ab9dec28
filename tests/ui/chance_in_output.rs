use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[output]
    flow: (),
}

#[atomic]
impl Atomic for Pump {
    fn start(&mut self) -> Time {
        Time::ZERO
    }

    fn output(&self, out: &mut Outputs<Self>, cx: &Cx<Self>) {
        if cx.chance(0.9) {
            out.send(PumpOutput::Flow);
        }
    }
}

fn main() {}
