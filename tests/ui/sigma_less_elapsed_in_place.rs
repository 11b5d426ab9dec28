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
        let e = cx.elapsed();
        self.sigma -= e;
        Next::After(self.sigma)
    }
}

fn main() {}
