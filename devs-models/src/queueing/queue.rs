//! Where jobs wait.

use std::collections::{BTreeMap, VecDeque};

use devs_macros::{atomic, ports};
use devs_runtime::{Atomic, Bag, Cx, Next, Payload};

use super::{Fifo, Lifo, Line, Prioritised, Priority};

ports! {
    /// The ports of a [`Queue`].
    pub struct QueuePorts<J> {
        /// A job comes in.
        #[input] arrive: J,
        /// A consumer can take one more job, now or when there is one.
        #[input] pull: (),
        /// A job goes to a consumer.
        #[output] depart: J,
        /// A job found the queue full.
        #[output] reject: J,
    }
}

/// Holds jobs until they are pulled. At first one consumer is ready, and there is no bound.
///
/// In one bag the pulls come first, so a job finds the place that is freed as it arrives.
#[atomic(ports = QueuePorts<L::Job>)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Queue<L: Line = Fifo> {
    line: L,
    length: usize,
    capacity: Option<usize>,
    /// The pulls that no job has answered.
    ready: usize,
}

impl<L: Line> Queue<L> {
    /// A queue with an order of your own. `line` must be empty.
    pub fn new(line: L) -> Self {
        Self { line, length: 0, capacity: None, ready: 1 }
    }

    /// Rejects a job that would have to wait when `jobs` are waiting.
    #[must_use]
    pub fn capacity(self, jobs: usize) -> Self {
        Self { capacity: Some(jobs), ..self }
    }

    /// Starts as if `consumers` had each pulled once.
    #[must_use]
    pub fn ready(self, consumers: usize) -> Self {
        Self { ready: consumers, ..self }
    }
}

impl<J: Payload + Sync> Queue<Fifo<J>> {
    /// First in, first out.
    #[must_use]
    pub fn fifo() -> Self {
        Self::new(Fifo(VecDeque::new()))
    }
}

impl<J: Payload + Sync> Queue<Lifo<J>> {
    /// Last in, first out.
    #[must_use]
    pub fn lifo() -> Self {
        Self::new(Lifo(Vec::new()))
    }
}

impl<J: Prioritised + Payload + Sync> Queue<Priority<J>> {
    /// The lowest [rank](Prioritised::rank) first.
    #[must_use]
    pub fn priority() -> Self {
        Self::new(Priority(BTreeMap::new()))
    }
}

#[atomic(forkable)]
impl<L: Line> Atomic for Queue<L> {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let pulls = bag.iter().filter(|input| matches!(input, QueuePortsInput::Pull)).count();
        self.ready = self.ready.saturating_add(pulls);
        for input in bag {
            let QueuePortsInput::Arrive(job) = input else { continue };
            if self.capacity.is_some_and(|room| self.length >= room.saturating_add(self.ready)) {
                cx.send(QueuePortsOutput::Reject(job));
            } else {
                self.line.push(job);
                self.length += 1;
            }
        }
        while self.ready > 0
            && let Some(job) = self.line.pop()
        {
            (self.ready, self.length) = (self.ready - 1, self.length - 1);
            cx.send(QueuePortsOutput::Depart(job));
        }
        Next::Keep
    }

    /// How many jobs wait.
    #[observe]
    pub fn length(&self) -> usize {
        self.length
    }
}
