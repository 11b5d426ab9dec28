use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Sink<T> {
    #[input]
    put: T,
}

fn main() {}
