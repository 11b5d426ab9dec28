#![deny(deprecated)]

use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[timer]
    rest: (),
}

#[atomic]
impl Atomic for Pump {
    fn timer(&mut self, _: PumpTimer) -> Next {
        Next::After(Time::secs(1))
    }
}

#[atomic]
#[derive(Debug)]
struct Spare;

#[atomic(allow(never_acts))]
impl Atomic for Spare {
    fn internal(&mut self) -> Time {
        Time::secs(1)
    }
}

fn main() {}
