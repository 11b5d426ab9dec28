use devs::prelude::*;

#[derive(Debug)]
struct Lamp;

#[atomic]
impl Atomic for Lamp {}

fn main() {}
