//! Models that count or add up their inputs.

use std::num::NonZeroU64;

use devs::{Atomic, Bag, Cx, Next, atomic};

/// The n-ary counter: one output for every n inputs.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Counter {
    /// Counts one.
    #[input]
    tick: (),
    /// The count has reached n, and starts again.
    #[output]
    carry: (),
    base: NonZeroU64,
    count: u64,
}

impl Counter {
    /// A counter that carries at `base`.
    #[must_use]
    pub fn new(base: NonZeroU64) -> Self {
        Self { base, count: 0 }
    }

    /// The binary counter, which carries at two.
    #[must_use]
    pub fn binary() -> Self {
        Self::new(NonZeroU64::MIN.saturating_add(1))
    }
}

#[atomic(forkable)]
impl Atomic for Counter {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for CounterInput::Tick in bag {
            self.count = (self.count + 1) % self.base;
            if self.count == 0 {
                cx.send(CounterOutput::Carry);
            }
        }
        Next::Keep
    }

    /// The inputs since the last carry.
    #[observe]
    pub fn count(&self) -> u64 {
        self.count
    }
}

/// Counts until it is read.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct InfiniteCounter {
    /// Counts one.
    #[input]
    tick: (),
    /// Asks for the count, and starts it again.
    #[input]
    read: (),
    /// The count.
    #[output]
    total: u64,
    count: u64,
}

#[atomic(forkable)]
impl Atomic for InfiniteCounter {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for input in bag {
            match input {
                InfiniteCounterInput::Tick => self.count += 1,
                InfiniteCounterInput::Read => {
                    cx.send(InfiniteCounterOutput::Total(std::mem::take(&mut self.count)));
                }
            }
        }
        Next::Keep
    }

    /// The inputs since it was last read.
    #[observe]
    pub fn count(&self) -> u64 {
        self.count
    }
}

/// Adds up numbers until it is read. A sum that overflows fails the run.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Accumulator {
    /// Adds a number.
    #[input]
    add: i64,
    /// Asks for the sum, and starts it again.
    #[input]
    read: (),
    /// The sum.
    #[output]
    total: i64,
    sum: i64,
}

#[atomic(forkable)]
impl Atomic for Accumulator {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for input in bag {
            match input {
                AccumulatorInput::Add(number) => match self.sum.checked_add(number) {
                    Some(sum) => self.sum = sum,
                    None => cx.fail(format!("{} + {number} does not fit in an i64", self.sum)),
                },
                AccumulatorInput::Read => {
                    cx.send(AccumulatorOutput::Total(std::mem::take(&mut self.sum)));
                }
            }
        }
        Next::Keep
    }

    /// The sum since it was last read.
    #[observe]
    pub fn sum(&self) -> i64 {
        self.sum
    }
}
