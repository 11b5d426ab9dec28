use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[input]
    put: u32,
    #[timer]
    rest: (),
}

#[atomic]
impl Atomic for Pump {
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        cx.set_timer_within(Time::secs(1), PumpTimer::Rest);
        Next::Keep
    }

    fn timer(&mut self, _: PumpTimer) -> Next {
        Next::Keep
    }
}

fn main() {}
