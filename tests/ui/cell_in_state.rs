use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Lamp {
    reads: std::cell::Cell<u32>,
}

#[atomic]
impl Atomic for Lamp {
    #[observe]
    fn reads(&self) -> u32 {
        self.reads.replace(1)
    }
}

fn main() {}
