//! The measuring part of an experimental frame.

use std::collections::BTreeSet;

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Payload, Time};

use super::Job;

/// Measures whatever lies between the jobs' arrivals and their departures.
///
/// It knows a job by equality, so couple a key to it if jobs change on their way. Of equal jobs,
/// the first in is taken to be the first out. One that leaves but never arrived is an error. A mean
/// of nothing is `None`.
#[atomic]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Transducer<J: Ord + Payload + Sync = Job> {
    /// A job enters the system.
    #[input]
    arrive: J,
    /// A job leaves it, done.
    #[input]
    depart: J,
    /// A job leaves it, not done.
    #[input]
    reject: J,
    /// With the date and the number of each arrival.
    inside: BTreeSet<(J, Time, u64)>,
    arrivals: u64,
    since: Time,
    departed: u64,
    rejected: u64,
    sojourns: f64,
    /// The integral of the number inside, up to the last transition.
    area: f64,
}

impl<J: Ord + Payload + Sync> Transducer<J> {
    /// Measures from `warmup` after its start. A job counts if it leaves from then on.
    #[must_use]
    pub fn after(warmup: Time) -> Self {
        let inside = BTreeSet::new();
        Self {
            inside,
            arrivals: 0,
            since: warmup,
            departed: 0,
            rejected: 0,
            sojourns: 0.0,
            area: 0.0,
        }
    }

    fn area(&self, now: Time, elapsed: Time) -> f64 {
        let counted = elapsed.min(now.saturating_sub(self.since));
        self.area + self.inside.len() as f64 * counted.as_secs_f64()
    }

    fn per_time(&self, amount: f64, now: Time) -> Option<f64> {
        (now > self.since).then(|| amount / (now - self.since).as_secs_f64())
    }

    /// When `job` arrived.
    fn release(&mut self, job: &J) -> Option<Time> {
        let first = self.inside.range((job.clone(), Time::ZERO, 0)..).next();
        let entry = first.filter(|entry| entry.0 == *job)?.clone();
        self.inside.remove(&entry);
        Some(entry.1)
    }
}

impl<J: Ord + Payload + Sync> Default for Transducer<J> {
    fn default() -> Self {
        Self::after(Time::ZERO)
    }
}

#[atomic]
impl<J: Ord + Payload + Sync> Atomic for Transducer<J> {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.since += cx.now();
        Time::NEVER
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let now = cx.now();
        self.area = self.area(now, cx.elapsed().exact());
        for input in bag.iter() {
            if let TransducerInput::Arrive(job) = input {
                self.inside.insert((job.clone(), now, self.arrivals));
                self.arrivals += 1;
            }
        }
        for input in bag {
            let (job, done) = match input {
                TransducerInput::Arrive(_) => continue,
                TransducerInput::Depart(job) => (job, true),
                TransducerInput::Reject(job) => (job, false),
            };
            match self.release(&job) {
                None => cx.fail(format!("{job:?} has left, but it never arrived")),
                Some(_) if now < self.since => {}
                Some(_) if !done => self.rejected += 1,
                Some(arrived) => {
                    self.departed += 1;
                    self.sojourns += (now - arrived).as_secs_f64();
                }
            }
        }
        Next::Keep
    }

    /// How many jobs are in the system.
    #[observe]
    pub fn inside(&self) -> usize {
        self.inside.len()
    }

    /// How many jobs are done.
    #[observe]
    pub fn departed(&self) -> u64 {
        self.departed
    }

    /// The share that was rejected, of the jobs that have left.
    #[observe]
    pub fn loss_ratio(&self) -> Option<f64> {
        let left = self.departed + self.rejected;
        (left > 0).then(|| self.rejected as f64 / left as f64)
    }

    /// The mean time in the system, of the jobs that are done.
    #[observe]
    pub fn mean_sojourn(&self) -> Option<f64> {
        (self.departed > 0).then(|| self.sojourns / self.departed as f64)
    }

    /// The jobs done in a unit of time.
    #[observe]
    fn throughput(&self, cx: &Cx<Self>) -> Option<f64> {
        self.per_time(self.departed as f64, cx.now())
    }

    /// The number of jobs in the system, averaged over time.
    #[observe]
    fn mean_inside(&self, cx: &Cx<Self>) -> Option<f64> {
        self.per_time(self.area(cx.now(), cx.elapsed().exact()), cx.now())
    }
}
