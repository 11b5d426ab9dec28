//! Where jobs take time.

use std::collections::VecDeque;

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Outputs, Payload, Time};

use super::{Exponential, Job, Stage, StageInput, StageOutput, Timing};

/// Identical servers with no waiting room: a job that finds all busy is rejected.
///
/// A [`Station`](super::Station) puts a queue before them.
#[atomic(ports = Stage<J>)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Servers<T: Timing<J> = Exponential, J: Payload + Sync = Job> {
    pub(super) count: usize,
    service: T,
    /// By the date at which they are done, and then in order of arrival.
    jobs: VecDeque<(Time, J)>,
}

impl<T: Timing<J>, J: Payload + Sync> Servers<T, J> {
    /// `count` servers, which draw each job's time from `service`.
    pub fn new(count: usize, service: T) -> Self {
        Self { count, service, jobs: VecDeque::new() }
    }

    /// A server for every job: a delay in which jobs can overtake one another.
    pub fn unlimited(service: T) -> Self {
        Self::new(usize::MAX, service)
    }

    /// How many jobs are done at `now`.
    #[inline(always)]
    fn due(&self, now: Time) -> usize {
        let mut count = 0;
        while self.jobs.get(count).is_some_and(|(done, _)| *done == now) {
            count += 1;
        }
        count
    }

    #[inline(always)]
    fn until_next(&self, now: Time) -> Time {
        self.jobs.front().map_or(Time::NEVER, |(done, _)| *done - now)
    }
}

#[atomic]
impl<T: Timing<J>, J: Payload + Sync> Atomic for Servers<T, J> {
    #[inline(always)]
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        // Classic DEVS may bring a job before the departures of its date. Their servers are free.
        let leaving = self.due(cx.now());
        for StageInput::Arrive(job) in bag {
            if self.jobs.len() - leaving < self.count {
                let done = cx.now().saturating_add(self.service.draw(&job, cx.rng()));
                if self.jobs.back().is_none_or(|last| last.0 <= done) {
                    self.jobs.push_back((done, job));
                } else {
                    self.jobs
                        .insert(self.jobs.partition_point(|other| other.0 <= done), (done, job));
                }
            } else {
                cx.send(StageOutput::Reject(job));
            }
        }
        Next::After(self.until_next(cx.now()))
    }

    #[inline(always)]
    fn output(&self, out: &mut Outputs<Self>, cx: &Cx<Self>) {
        for nth in 0..self.due(cx.now()) {
            out.send(StageOutput::Depart(self.jobs[nth].1.clone()));
        }
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        while self.jobs.pop_front_if(|(done, _)| *done == cx.now()).is_some() {}
        self.until_next(cx.now())
    }

    /// How many servers are at work.
    #[observe]
    pub fn busy(&self) -> usize {
        self.jobs.len()
    }
}
