use devs::Advance;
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
    fn external(&mut self, _: Bag<Self>, _: &mut Cx<Self>) -> Advance {
        Advance::within(Time::secs(1)..Time::secs(3))
    }
}

fn main() {}
