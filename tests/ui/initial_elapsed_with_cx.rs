use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {}

#[atomic]
impl Atomic for Pump {
    fn initial_elapsed(&mut self, cx: &mut Cx<Self>) -> Time {
        cx.now()
    }
}

fn main() {}
