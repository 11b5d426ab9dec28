use devs::prelude::*;

#[atomic(forkable)]
#[derive(Debug)]
struct Lamp {
}

#[atomic(forkabel)]
impl Atomic for Lamp {

}

fn main() {}
