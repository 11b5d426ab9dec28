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
/// In one bag the pulls come first, so a job finds the place that is freed as it arrives. In Classic
/// DEVS that holds if the consumers are selected before the queue, as in a [`Station`](super::Station).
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

impl<L: Line> Queue<L> {
    #[inline]
    fn push(&mut self, job: L::Job) {
        self.line.push(job);
        self.length += 1;
    }

    /// Gives `places` to those of `jobs` with the best claims, and returns the others in their order.
    fn share_out(&mut self, places: usize, jobs: Vec<L::Job>) -> Vec<L::Job> {
        let claim = |(nth, job)| (self.line.admission_rank(job), nth);
        let mut claims: Vec<_> = jobs.iter().enumerate().map(claim).collect();
        claims.sort_unstable();
        let (first_refused, mut refused) = (claims.get(places), Vec::new());
        for (nth, job) in jobs.into_iter().enumerate() {
            if first_refused.is_some_and(|&first| (self.line.admission_rank(&job), nth) >= first) {
                refused.push(job);
            } else {
                self.push(job);
            }
        }
        refused
    }
}

#[atomic(forkable, uses(send))]
impl<L: Line> Atomic for Queue<L> {
    #[inline(always)]
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let mut pulls = 0;
        for input in bag.iter() {
            pulls += usize::from(matches!(input, QueuePortsInput::Pull));
        }
        self.ready = self.ready.saturating_add(pulls);
        let places = self
            .capacity
            .map_or(usize::MAX, |room| room.saturating_add(self.ready).saturating_sub(self.length));
        let mut jobs = Vec::new();
        let is_rejection = |output: &_| matches!(output, QueuePortsOutput::Reject(_));
        while pulls > 0
            && self.capacity.is_some()
            && let Some(QueuePortsOutput::Reject(job)) = cx.retract(is_rejection)
        {
            jobs.push(job);
        }
        let all_fit = jobs.is_empty() && bag.len() - pulls <= places;
        for input in bag {
            let QueuePortsInput::Arrive(job) = input else { continue };
            if all_fit { self.push(job) } else { jobs.push(job) }
        }
        if !all_fit {
            for job in self.share_out(places, jobs) {
                cx.send(QueuePortsOutput::Reject(job));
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
