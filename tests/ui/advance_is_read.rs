use devs::Advance;
use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[input]
    put: u32,
    held: u64,
}

#[atomic]
impl Atomic for Pump {
    fn external(&mut self, _: Bag<Self>, _: &mut Cx<Self>) -> Advance {
        let delay = Advance::within(Time::ZERO..=Time::secs(1));
        self.held = delay.ticks();
        delay
    }
}

fn main() {}
