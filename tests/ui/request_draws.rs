use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Lamp {
    count: u32,
}

#[atomic]
impl Atomic for Lamp {
    #[request]
    fn guess(&self, cx: &Cx<Self>) -> u32 {
        cx.rng().random_range(0..self.count)
    }
}

fn main() {}
