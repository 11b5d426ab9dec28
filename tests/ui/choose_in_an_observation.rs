use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[input]
    put: u32,
    held: u32,
}

#[atomic]
impl Atomic for Pump {
    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }

    #[observe]
    fn way(&self, cx: &Cx<Self>) -> usize {
        cx.choose(2)
    }
}

fn main() {}
