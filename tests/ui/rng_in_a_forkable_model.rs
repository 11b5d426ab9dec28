use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[input]
    put: u32,
    held: u32,
}

#[atomic(forkable)]
impl Atomic for Pump {
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.held = cx.rng().random_range(0..3);
        Next::Keep
    }
}

fn main() {}
