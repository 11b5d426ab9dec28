use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[input]
    put: u32,
    level: f64,
}

#[atomic]
impl Atomic for Pump {
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.level += cx.elapsed().as_secs_f64();
        Next::Keep
    }
}

fn main() {}
