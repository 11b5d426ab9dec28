use devs::Elapsed;
use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Clerk {
    #[input]
    arrive: (),
}

fn keep(_: Elapsed<'static, Clerk>) {}

#[atomic(forkable)]
impl Atomic for Clerk {
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        keep(cx.elapsed());
        Next::Keep
    }
}

fn main() {}
