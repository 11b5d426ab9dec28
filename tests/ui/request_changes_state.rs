use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Lamp {
    count: u32,
}

#[atomic]
impl Atomic for Lamp {
    #[request]
    fn by_mut(&mut self) -> u32 {
        self.count
    }

    #[observe]
    fn by_value(self) -> u32 {
        self.count
    }

    #[request]
    fn by_cx(&self, cx: &mut Cx<Self>) -> u32 {
        cx.rng().random()
    }
}

fn main() {}
