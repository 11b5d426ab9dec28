use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[input]
    put: u32,
    sigma: Time,
}

#[atomic]
impl Atomic for Pump {
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        Next::After(self.sigma - cx.elapsed())
    }
}

fn main() {}
