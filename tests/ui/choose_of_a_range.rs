use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[input]
    put: u32,
    way: usize,
}

#[atomic]
impl Atomic for Pump {
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.way = cx.choose(0..3);
        Next::Keep
    }
}

fn main() {}
