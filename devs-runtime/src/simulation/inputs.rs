//! Injected inputs that wait for their date.

use alloc::collections::BinaryHeap;
use core::cmp::Ordering;

use crate::Time;

/// A few inputs fit from the start, so that a program on a chip allocates nothing later.
const ROOM: usize = 4;

/// Inputs by date, then in the order injected.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Inputs<I> {
    heap: BinaryHeap<Waiting<I>>,
    injected: u64,
}

#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Waiting<I> {
    key: (Time, u64),
    input: I,
}

impl<I> Inputs<I> {
    pub(crate) fn new() -> Self {
        Self { heap: BinaryHeap::with_capacity(ROOM), injected: 0 }
    }

    pub(crate) fn push(&mut self, date: Time, input: I) {
        self.heap.push(Waiting { key: (date, self.injected), input });
        self.injected += 1;
    }

    #[inline]
    pub(crate) fn next(&self) -> Time {
        self.heap.peek().map_or(Time::NEVER, |first| first.key.0)
    }

    pub(crate) fn pop(&mut self, now: Time) -> Option<I> {
        if self.next() == now { self.heap.pop().map(|first| first.input) } else { None }
    }
}

impl<I> Ord for Waiting<I> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.key.cmp(&self.key)
    }
}

impl<I> PartialOrd for Waiting<I> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<I> PartialEq for Waiting<I> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<I> Eq for Waiting<I> {}
