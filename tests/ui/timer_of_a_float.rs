use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[input]
    put: u32,
    #[timer]
    rest: f64,
}

#[atomic]
impl Atomic for Pump {
    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }

    fn timer(&mut self, _: PumpTimer) -> Next {
        Next::Keep
    }
}

fn main() {}
