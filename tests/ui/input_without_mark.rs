use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    put: u32,
}

#[atomic]
impl Atomic for Pump {
    fn external(&mut self, bag: Bag<Self>) -> Next {
        for PumpInput::Put(more) in bag {
            self.put += more;
        }
        Next::Keep
    }
}

coupled! {
    struct Well { #[input] put: u32, pump: Pump }
    couplings { self.put -> pump.put; }
}

coupled! {
    struct Farm { #[input] put: u32, wells: Vec<Well> }
    couplings { self.put -> wells[*].put; }
}

fn main() {}
