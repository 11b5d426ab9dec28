use devs::prelude::*;

#[derive(Clone, Debug)]
struct Water;

#[atomic]
#[derive(Debug)]
struct Pump {
    #[input]
    put: Water,
    #[output]
    flow: Water,
}

#[atomic]
impl Atomic for Pump {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        bag.for_each(|PumpInput::Put(water)| cx.send(PumpOutput::Flow(water)));
        Next::Keep
    }
}

fn main() -> std::process::ExitCode {
    devs::lab::program!(|| Pump {}).about("A pump").main()
}
