use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Oven {
    #[input] open: (),
    left: Time,
}

#[atomic]
impl Atomic for Oven {
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        Next::After(self.left - cx.elapsed())
    }
}

fn main() {}
