//! Sound models, which the cases wire wrongly.
#![allow(dead_code)]

use devs::prelude::*;

#[derive(Clone, Debug)]
pub struct Customer;

#[atomic]
#[derive(Debug)]
pub struct Clerk {
    #[input]
    arrive: Customer,
    #[output]
    depart: Customer,
}

#[atomic]
impl Atomic for Clerk {
    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }

    fn output(&self, _: &mut Outputs<Self>) {}

    #[request]
    fn position(&self, _id: u32) -> Option<usize> {
        None
    }

    #[observe]
    fn waiting(&self) -> usize {
        0
    }
}

#[atomic]
#[derive(Debug)]
pub struct Manager {
    #[input]
    found: Option<usize>,
    #[input]
    length: usize,
    #[output]
    ask: u32,
    #[output]
    poll: (),
}

#[atomic]
impl Atomic for Manager {
    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }

    fn output(&self, _: &mut Outputs<Self>) {}
}
