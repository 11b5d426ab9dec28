//! The generator of an experimental frame.

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Outputs, RandomStream, Time};

use super::{Exponential, Job, Listed, Timing};

/// Makes [`Job`]s, one after each gap.
///
/// ```
/// # use devs::models::queueing::*;
/// # use devs::prelude::*;
/// let jobs = Simulation::new(Source::periodic(Time::secs(2)).limit(3)).run_until(Time::NEVER)?;
/// let dates: Vec<_> = jobs.iter().map(|(date, _)| *date).collect();
/// assert_eq!(dates, [2, 4, 6].map(Time::secs));
/// # Ok::<(), devs::Error>(())
/// ```
#[atomic]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Source<T: Timing = Exponential> {
    /// Makes no more.
    #[input]
    stop: (),
    /// A new job.
    #[output]
    job: Job,
    gaps: T,
    first: Option<Time>,
    class: u32,
    made: u64,
    limit: u64,
}

impl<T: Timing> Source<T> {
    /// A source with these gaps. The first job comes after the first gap.
    pub fn new(gaps: T) -> Self {
        Self { gaps, first: None, class: 0, made: 0, limit: u64::MAX }
    }

    /// Makes the first job after `delay`, in place of a gap.
    #[must_use]
    pub fn first_after(self, delay: Time) -> Self {
        Self { first: Some(delay), ..self }
    }

    /// Makes at most `jobs`.
    #[must_use]
    pub fn limit(self, jobs: u64) -> Self {
        Self { limit: jobs, ..self }
    }

    /// Gives its jobs this class, in place of 0.
    #[must_use]
    pub fn class(self, class: u32) -> Self {
        Self { class, ..self }
    }

    #[inline(always)]
    fn gap(&mut self, now: Time, rng: &mut RandomStream) -> Time {
        if self.made == self.limit {
            return Time::NEVER;
        }
        let gap = self.first.take().unwrap_or_else(|| self.gaps.draw(&(), rng));
        now.saturating_add(gap) - now
    }
}

impl Source<Time> {
    /// A job at each multiple of `period` after zero.
    #[must_use]
    pub fn periodic(period: Time) -> Self {
        Self::new(period)
    }
}

impl Source<Exponential> {
    /// Poisson arrivals, `rate` in a unit of time.
    ///
    /// # Panics
    /// If `rate` is negative or NaN.
    #[must_use]
    #[track_caller]
    pub fn poisson(rate: f64) -> Self {
        Self::new(Exponential::rate(rate))
    }
}

impl Source<Listed> {
    /// A job at each of `dates`, which may be in any order. They count from the source's start.
    pub fn at(dates: impl IntoIterator<Item = Time>) -> Self {
        let mut dates: Vec<_> = dates.into_iter().filter(|date| !date.is_never()).collect();
        dates.sort_unstable();
        let mut last = Time::ZERO;
        Self::new(dates.into_iter().map(|date| date - std::mem::replace(&mut last, date)).collect())
    }
}

#[atomic]
impl<T: Timing> Atomic for Source<T> {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.gap(cx.now(), cx.rng())
    }

    fn output(&self, out: &mut Outputs<Self>, cx: &Cx<Self>) {
        out.send(SourceOutput::Job(Job { id: self.made, class: self.class, created: cx.now() }));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.made += 1;
        self.gap(cx.now(), cx.rng())
    }

    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::After(Time::NEVER)
    }

    /// How many jobs it has made.
    #[observe]
    pub fn made(&self) -> u64 {
        self.made
    }
}
