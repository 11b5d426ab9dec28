use devs::prelude::*;

ports! {
    struct Switch { #[input] press: (), unmarked: u8 }
}

#[atomic(ports = Switch)]
#[derive(Debug)]
struct Lamp {
    #[input] extra: (),
}

#[atomic]
impl Atomic for Lamp {
    fn external(&mut self, _: Bag<Self>) -> Next {
        todo!()
    }
}

fn main() {}
