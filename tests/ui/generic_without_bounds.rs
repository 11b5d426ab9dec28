use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Pipe<T> {
    #[input]
    put: T,
    #[output]
    out: T,
    held: Option<T>,
}

#[atomic]
impl<T> Atomic for Pipe<T> {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for PipeInput::Put(item) in bag {
            cx.send(PipeOutput::Out(item));
        }
        Next::Keep
    }
}

fn main() {}
