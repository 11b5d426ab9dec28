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
    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }
}

coupled! {
    struct Well { #[input] put: u32, pump: Pump }
    couplings { self.put -> pump.put; }
}

fn main() {
    let explorer = devs::explore::Explorer::until(Time::secs(3));
    let _ = explorer
        .input(Time::ZERO..=Time::secs(1), WellInput::Put(1))
        .explore(Well { pump: Pump { held: 0 } });
}
