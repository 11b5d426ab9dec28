//! Models that leave their schedule alone with `Next::Keep`, and so are forkable.
//!
//! They behave as those of [`subtracting`](super::subtracting) do, which the paper rules out.

use std::collections::VecDeque;

use devs::{Atomic, Bag, Next, Outputs, Time, atomic};

use super::ports::Cycle;
use super::{Crossing, Source, SourceOutput, Worker, WorkerInput, WorkerOutput};

/// Sends a job at the end of each period.
#[atomic(ports = Source)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Generator {
    period: Time,
    sent: u64,
}

impl Generator {
    /// At the start of its first period.
    #[must_use]
    pub fn new(period: Time) -> Self {
        Self { period, sent: 0 }
    }
}

#[atomic(forkable)]
impl Atomic for Generator {
    fn start(&mut self) -> Time {
        self.period
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(SourceOutput::Job(self.sent));
    }

    fn internal(&mut self) -> Time {
        self.sent += 1;
        self.period
    }

    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }
}

/// Works on one job at a time, each for as long, and queues the others.
#[atomic(ports = Worker)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Processor {
    duration: Time,
    queue: VecDeque<u64>,
}

impl Processor {
    /// Just starting on the first of `jobs`, or idle if there are none.
    #[must_use]
    pub fn new(duration: Time, jobs: impl IntoIterator<Item = u64>) -> Self {
        Self { duration, queue: jobs.into_iter().collect() }
    }

    fn begin_job(&self) -> Time {
        if self.queue.is_empty() { Time::NEVER } else { self.duration }
    }
}

#[atomic(forkable)]
impl Atomic for Processor {
    fn start(&mut self) -> Time {
        self.begin_job()
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(WorkerOutput::Done(self.queue[0]));
    }

    fn internal(&mut self) -> Time {
        self.queue.pop_front();
        self.begin_job()
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        let was_idle = self.queue.is_empty();
        self.queue.extend(bag.into_iter().map(|WorkerInput::Job(job)| job));
        if was_idle {
            return Next::After(self.begin_job());
        }
        Next::Keep
    }
}

/// A schedule-preserving light. It looks at its button every 45 units of waiting, and if that has
/// been pressed, lets pedestrians cross for 15.
#[atomic(ports = Crossing)]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Light {
    cycle: Cycle,
}

#[atomic(forkable)]
impl Atomic for Light {
    fn start(&mut self) -> Time {
        self.cycle.duration()
    }

    fn output(&self, out: &mut Outputs<Self>) {
        if let Some(change) = self.cycle.change() {
            out.send(change);
        }
    }

    fn internal(&mut self) -> Time {
        self.cycle = self.cycle.next();
        self.cycle.duration()
    }

    fn external(&mut self, _: Bag<Self>) -> Next {
        self.cycle.called = true;
        Next::Keep
    }
}
