//! Models that keep their schedule as textbooks do, with `sigma − e`. They are not forkable.
//!
//! Each elapsed time leaves another state, as `explore::pieces` shows. To explore
//! them, use those of [`keeping`](super::keeping).

use std::collections::VecDeque;

use devs::{Atomic, Bag, Cx, Next, Outputs, Time, atomic};

use super::ports::Cycle;
use super::{Crossing, Source, SourceOutput, Worker, WorkerInput, WorkerOutput};

/// Sends a job at the end of each period.
#[atomic(ports = Source)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Generator {
    period: Time,
    sent: u64,
    sigma: Time,
}

impl Generator {
    /// At the start of its first period.
    #[must_use]
    pub fn new(period: Time) -> Self {
        Self { period, sent: 0, sigma: period }
    }
}

#[atomic]
impl Atomic for Generator {
    fn start(&mut self) -> Time {
        self.sigma
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(SourceOutput::Job(self.sent));
    }

    fn internal(&mut self) -> Time {
        self.sent += 1;
        self.sigma = self.period;
        self.sigma
    }

    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.sigma -= cx.elapsed().exact();
        Next::After(self.sigma)
    }
}

/// Works on one job at a time, each for as long, and queues the others.
#[atomic(ports = Worker)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Processor {
    duration: Time,
    queue: VecDeque<u64>,
    sigma: Time,
}

impl Processor {
    /// Just starting on the first of `jobs`, or idle if there are none.
    #[must_use]
    pub fn new(duration: Time, jobs: impl IntoIterator<Item = u64>) -> Self {
        Self { duration, queue: jobs.into_iter().collect(), sigma: Time::NEVER }
    }

    fn begin_job(&mut self) -> Time {
        self.sigma = if self.queue.is_empty() { Time::NEVER } else { self.duration };
        self.sigma
    }
}

#[atomic]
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

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let was_idle = self.queue.is_empty();
        self.queue.extend(bag.into_iter().map(|WorkerInput::Job(job)| job));
        if was_idle {
            return Next::After(self.begin_job());
        }
        self.sigma -= cx.elapsed().exact();
        Next::After(self.sigma)
    }
}

/// A schedule-preserving light. It looks at its button every 45 units of waiting, and if that has
/// been pressed, lets pedestrians cross for 15.
#[atomic(ports = Crossing)]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Light {
    cycle: Cycle,
    sigma: Time,
}

#[atomic]
impl Atomic for Light {
    fn start(&mut self) -> Time {
        self.sigma = self.cycle.duration();
        self.sigma
    }

    fn output(&self, out: &mut Outputs<Self>) {
        if let Some(change) = self.cycle.change() {
            out.send(change);
        }
    }

    fn internal(&mut self) -> Time {
        self.cycle = self.cycle.next();
        self.sigma = self.cycle.duration();
        self.sigma
    }

    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.cycle.called = true;
        self.sigma -= cx.elapsed().exact();
        Next::After(self.sigma)
    }
}
