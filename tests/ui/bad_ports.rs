use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Lamp {
    #[input] #[output] both: u8,
    #[input] on_off: (),
    #[input] on__off: (),
    #[output] on_off: (),
    #[observe] lit: bool,
}

#[atomic]
impl Atomic for Lamp {
    fn external(&mut self, _: Bag<Self>) -> Next {
        todo!()
    }
}

fn main() {}
