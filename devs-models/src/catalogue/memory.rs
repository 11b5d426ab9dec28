//! Models that hold at most one value.

use devs::{Atomic, Bag, Cx, Next, Payload, atomic};

/// Takes inputs, and never does anything.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Passive {
    /// Ignored.
    #[input]
    poke: (),
}

#[atomic(forkable)]
impl Atomic for Passive {
    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }
}

/// A memory cell.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Storage<T> {
    /// Replaces the value.
    #[input]
    store: T,
    /// Asks for the value.
    #[input]
    read: (),
    /// The value, at the date at which it was asked for.
    #[output]
    value: T,
    stored: T,
}

impl<T> Storage<T> {
    /// A cell that holds `value`.
    pub fn new(value: T) -> Self {
        Self { stored: value }
    }
}

#[atomic(forkable)]
impl<T: Payload + Sync> Atomic for Storage<T> {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for input in bag {
            match input {
                StorageInput::Store(value) => self.stored = value,
                StorageInput::Read => cx.send(StorageOutput::Value(self.stored.clone())),
            }
        }
        Next::Keep
    }

    /// The value.
    #[observe]
    pub fn stored(&self) -> T {
        self.stored.clone()
    }
}
