use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Clerk {
    #[input]
    arrive: (),
    sigma: Time,
}

#[atomic(forkable)]
impl Atomic for Clerk {
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.sigma -= cx.elapsed().exact();
        self.sigma = cx.remaining();
        self.sigma = Time::secs(cx.rng().random_range(1..9));
        Next::After(self.sigma)
    }

    #[observe]
    fn date(&self, cx: &Cx<Self>) -> Time {
        cx.now()
    }
}

fn main() {}
