//! A fixed delay.

use std::collections::VecDeque;

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Payload, Time};

use super::{Job, Stage, StageInput, StageOutput};

/// Passes each job on after the same delay, however many are on their way. It rejects none.
///
/// For a delay that varies, use [`Servers::unlimited`](super::Servers::unlimited).
#[atomic(ports = Stage<J>)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Delay<J: Payload + Sync = Job> {
    /// The job with this number is due.
    #[timer]
    due: u64,
    delay: Time,
    jobs: VecDeque<J>,
    /// How many jobs have come since it was last empty.
    numbered: u64,
}

impl<J: Payload + Sync> Delay<J> {
    /// A delay of `delay`.
    #[must_use]
    pub fn new(delay: Time) -> Self {
        Self { delay, jobs: VecDeque::new(), numbered: 0 }
    }
}

#[atomic(forkable)]
impl<J: Payload + Sync> Atomic for Delay<J> {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for StageInput::Arrive(job) in bag {
            cx.set_timer(self.delay, DelayTimer::Due(self.numbered));
            self.numbered += 1;
            self.jobs.push_back(job);
        }
        Next::Keep
    }

    fn timer(&mut self, _: DelayTimer, cx: &mut Cx<Self>) -> Next {
        if let Some(job) = self.jobs.pop_front() {
            cx.send(StageOutput::Depart(job));
        }
        if self.jobs.is_empty() {
            self.numbered = 0;
        }
        Next::Keep
    }

    /// How many jobs are on their way.
    #[observe]
    pub fn length(&self) -> usize {
        self.jobs.len()
    }
}
