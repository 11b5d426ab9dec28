use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Lamp {
    #[input] press: (),
}

#[atomic]
impl Atomic for Lamp {
    fn external(&mut self, _: Vec<LampInput>) -> Next {
        todo!()
    }
}

fn main() {}
