//! Jobs that travel together.

use std::marker::PhantomData;

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Outputs, Payload, Time};

use super::{Job, Prioritised};

/// Gathers jobs into batches. A batch is a `Vec`, which any part can take as one job.
///
/// ```
/// use devs::models::queueing::*;
/// use devs::prelude::*;
///
/// let mut sim = Simulation::new(Batcher::new(2).timeout(Time::secs(5)));
/// for id in 1..=3 {
///     sim.inject(Time::secs(id), BatcherInput::Arrive(id))?;
/// }
/// let batches = sim.run_until(Time::NEVER)?;
/// assert!(matches!(&batches[1], (date, BatcherOutput::Batch(rest)) if *date == Time::secs(8) && *rest == [3]));
/// # Ok::<(), devs::Error>(())
/// ```
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Batcher<J: Payload + Sync = Job> {
    /// A job comes in.
    #[input]
    arrive: J,
    /// Sends the jobs that wait, if there are any, with those of the same bag.
    #[input]
    flush: (),
    /// A batch, in the order of arrival.
    #[output]
    batch: Vec<J>,
    size: usize,
    timeout: Time,
    jobs: Vec<J>,
}

impl<J: Payload + Sync> Batcher<J> {
    /// Sends a batch when it has `size` jobs.
    ///
    /// # Panics
    /// If `size` is zero.
    #[must_use]
    #[track_caller]
    pub fn new(size: usize) -> Self {
        assert!(size > 0, "a batch needs at least one job");
        Self { size, timeout: Time::NEVER, jobs: Vec::new() }
    }

    /// Also sends a smaller batch when its first job has waited for `timeout`. A job that arrives
    /// just then starts the next.
    #[must_use]
    pub fn timeout(self, timeout: Time) -> Self {
        Self { timeout, ..self }
    }

    fn take(&mut self) -> BatcherOutput<J> {
        BatcherOutput::Batch(std::mem::take(&mut self.jobs))
    }
}

#[atomic]
impl<J: Payload + Sync> Atomic for Batcher<J> {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        // Classic DEVS may bring an input before a timeout of the same date.
        if cx.remaining() == Time::ZERO {
            cx.send(self.take());
        }
        let (mut next, mut flushes) = (Next::Keep, false);
        for input in bag {
            match input {
                BatcherInput::Flush => flushes = true,
                BatcherInput::Arrive(job) => {
                    if self.jobs.is_empty() {
                        next = Next::After(cx.now().saturating_add(self.timeout) - cx.now());
                    }
                    self.jobs.push(job);
                    if self.jobs.len() == self.size {
                        cx.send(self.take());
                    }
                }
            }
        }
        if flushes && !self.jobs.is_empty() {
            cx.send(self.take());
        }
        if self.jobs.is_empty() { Next::After(Time::NEVER) } else { next }
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(BatcherOutput::Batch(self.jobs.clone()));
    }

    fn internal(&mut self) -> Time {
        self.jobs.clear();
        Time::NEVER
    }

    /// How many jobs wait.
    #[observe]
    pub fn waiting(&self) -> usize {
        self.jobs.len()
    }
}

/// Sends on the jobs of each batch, in their order and in one bag.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Unbatcher<J: Payload + Sync = Job> {
    /// A batch comes in.
    #[input]
    arrive: Vec<J>,
    /// One of its jobs.
    #[output]
    depart: J,
    jobs: PhantomData<J>,
}

impl<J: Payload + Sync> Default for Unbatcher<J> {
    fn default() -> Self {
        Self { jobs: PhantomData }
    }
}

#[atomic(forkable)]
impl<J: Payload + Sync> Atomic for Unbatcher<J> {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for job in bag.flat_map(|UnbatcherInput::Arrive(batch)| batch) {
            cx.send(UnbatcherOutput::Depart(job));
        }
        Next::Keep
    }
}

/// A batch is as urgent as its most urgent job.
impl<J: Prioritised> Prioritised for Vec<J> {
    fn rank(&self) -> u64 {
        self.iter().map(J::rank).min().unwrap_or(u64::MAX)
    }
}
