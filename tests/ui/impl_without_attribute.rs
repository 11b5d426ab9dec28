use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Lamp;

impl Atomic for Lamp {}

fn main() {}
