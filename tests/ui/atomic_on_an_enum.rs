use devs::prelude::*;

#[atomic]
enum Lamp {
    On,
    Off,
}

fn main() {}
