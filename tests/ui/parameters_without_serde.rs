use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[input]
    put: u32,
    held: u32,
}

#[atomic]
impl Atomic for Pump {
    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }
}

#[derive(Default)]
struct Parameters;

fn build(_: Parameters) -> Pump {
    Pump { held: 0 }
}

fn main() -> std::process::ExitCode {
    devs::lab::program!(build).main()
}
