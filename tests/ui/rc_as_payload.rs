use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[input]
    put: std::rc::Rc<u32>,
}

#[atomic]
impl Atomic for Pump {
    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }
}

coupled! {
    struct Well { pump: Pump }
}

fn main() {}
