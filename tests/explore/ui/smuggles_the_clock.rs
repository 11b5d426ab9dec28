use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Clerk {
    #[input]
    arrive: (),
}

fn named(cx: &Cx<Clerk>) -> Time {
    cx.now()
}

fn unbounded<M: Atomic>(cx: &Cx<M>) -> Time {
    cx.now()
}

fn bounded<M: Atomic + devs::ReadsClock>(cx: &Cx<M>) -> Time {
    cx.now()
}

#[atomic(forkable)]
impl Atomic for Clerk {
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        Next::After(named(cx) + unbounded(cx) + bounded(cx))
    }
}

fn main() {}
