use devs::prelude::*;

#[derive(Debug)]
#[atomic]
struct Lamp {
    #[input]
    press: (),
}

fn main() {}
