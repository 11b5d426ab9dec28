use devs::prelude::*;

#[atomic(forkable)]
#[derive(Debug)]
struct Lamp {
}

#[atomic(forkabel)]
impl Atomic for Lamp {

}

#[atomic]
#[derive(Debug)]
struct Bell;

#[atomic(derive(PartialEq))]
impl Atomic for Bell {}

fn main() {}
