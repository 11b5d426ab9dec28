use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Lamp {
    #[input] press: (),
    #[output] lit: bool,
}

#[atomic]
impl Atomic for Lamp {
    fn start(&mut self) {
        todo!()
    }

    fn output(&mut self, _: &mut Outputs<Self>) {
        todo!()
    }

    fn internal(&mut self) -> Next {
        todo!()
    }

    fn external(&mut self, _elapsed: Time, _: Bag<Self>) -> Next {
        todo!()
    }

    fn confluent(&mut self, _: &mut Cx<Self>, _: Bag<Self>) -> Time {
        todo!()
    }
}

fn main() {}
