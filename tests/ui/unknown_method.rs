use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Lamp {
    #[input] press: (),
}

#[atomic]
impl Atomic for Lamp {
    fn extrnal(&mut self, _: Bag<Self>) -> Next {
        todo!()
    }

    fn time_advance(&self) -> Time {
        todo!()
    }

    fn brightness(&self) -> u8 {
        todo!()
    }
}

fn main() {}
