use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Lamp;

#[atomic]
impl Atomic for Lamp {
    type Input = ();

    fn initialize(&mut self) {}
    fn delta_int(&mut self) {}
    fn ext_transition(&mut self) {}
    fn delta_conf(&mut self) {}
    fn output_func(&self) {}
}

#[atomic]
impl Default for Lamp {
    fn default() -> Self {
        Self
    }
}

fn main() {}
