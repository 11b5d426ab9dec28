use devs::prelude::*;

ports! { pub struct Pipe { #[input] take: u8 } }
ports! { pub struct Wire { #[input] take: bool } }

coupled! {
    #[ports(Pipe)]
    #[devs(allow(unconnected))]
    struct Drain {}
    couplings {}
}

coupled! {
    #[ports(Wire)]
    #[devs(allow(unconnected))]
    struct Earth {}
    couplings {}
}

#[choice]
enum Mixed {
    Drain(Drain),
    Earth(Earth),
}

#[choice]
enum Shapes {
    Drain(Drain),
    Nothing,
    Both(Drain, Drain),
}

#[choice]
struct NoEnum;

fn main() {}
