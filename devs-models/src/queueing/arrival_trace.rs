//! Arrivals that were recorded.

use std::collections::VecDeque;

use devs_macros::atomic;
use devs_runtime::{Atomic, Outputs, Payload, Time};

use super::Job;

/// Sends given jobs at given dates, such as the rows of a log. Jobs of one date go in one bag.
///
/// ```
/// use devs::models::queueing::*;
/// use devs::prelude::*;
///
/// let trace = ArrivalTrace::new([(Time::secs(7), "van"), (Time::secs(2), "bus")]);
/// let jobs = Simulation::new(trace).run_until(Time::NEVER)?;
/// assert!(matches!(jobs[..], [(_, ArrivalTraceOutput::Job("bus")), _]));
/// # Ok::<(), devs::Error>(())
/// ```
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ArrivalTrace<J: Payload + Sync = Job> {
    /// A job arrives.
    #[output]
    job: J,
    /// Those still to come, by date.
    jobs: VecDeque<(Time, J)>,
}

impl<J: Payload + Sync> ArrivalTrace<J> {
    /// Each job at its date, which counts from the part's start. They may be in any order, and those
    /// of one date keep theirs.
    pub fn new(jobs: impl IntoIterator<Item = (Time, J)>) -> Self {
        let mut jobs = Vec::from_iter(jobs);
        jobs.sort_by_key(|job| job.0);
        Self { jobs: jobs.into() }
    }

    fn next_date(&self) -> Time {
        self.jobs.front().map_or(Time::NEVER, |job| job.0)
    }
}

#[atomic(forkable)]
impl<J: Payload + Sync> Atomic for ArrivalTrace<J> {
    fn start(&mut self) -> Time {
        self.next_date()
    }

    fn output(&self, out: &mut Outputs<Self>) {
        let due = self.jobs.iter().take_while(|job| job.0 == self.next_date());
        out.extend(due.map(|job| ArrivalTraceOutput::Job(job.1.clone())));
    }

    fn internal(&mut self) -> Time {
        let date = self.next_date();
        while self.jobs.pop_front_if(|job| job.0 == date).is_some() {}
        self.next_date() - date
    }

    /// How many jobs are still to come.
    #[observe]
    pub fn remaining(&self) -> usize {
        self.jobs.len()
    }
}
