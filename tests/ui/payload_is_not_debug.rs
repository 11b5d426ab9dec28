use devs::prelude::*;

#[derive(Clone)]
struct Water;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[input]
    put: Water,
    #[output]
    out: Water,
}

#[atomic]
impl Atomic for Pump {
    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }

    fn output(&self, _: &mut Outputs<Self>) {}
}

fn main() {}
