use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[input]
    put: u32,
    rule: Option<Box<dyn std::fmt::Debug>>,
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

coupled! {
    struct Farm { #[input] put: u32, wells: Vec<Well> }
    couplings { self.put -> wells[*].put; }
}

fn main() {}
