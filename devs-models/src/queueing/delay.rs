//! A fixed delay.

use std::collections::VecDeque;
use std::fmt;

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Outputs, Payload, Time};

use super::{Job, Stage, StageInput, StageOutput};

/// Passes each job on after the same delay, however many are on their way. It rejects none.
///
/// For a delay that varies, use [`Servers::unlimited`](super::Servers::unlimited).
///
/// ```
/// # use devs::models::queueing::*;
/// # use devs::prelude::*;
/// let mut sim = Simulation::new(Delay::new(Time::hours(24)));
/// sim.inject(Time::hours(1), StageInput::Arrive("letter"))?;
/// let delivered = sim.run_until(Time::NEVER)?;
/// assert!(matches!(delivered[..], [(at, StageOutput::Depart("letter"))] if at == Time::hours(25)));
/// # Ok::<(), devs::Error>(())
/// ```
#[atomic(ports = Stage<J>)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Delay<J: Payload + Sync = Job> {
    /// The job with this number is due in a tick.
    #[timer]
    due: u64,
    delay: Time,
    jobs: VecDeque<J>,
    numbered: Numbered,
}

/// Two counts in the one number that version 1 stored: how many jobs have come since the delay was
/// last empty, and how many leave at the next internal event.
///
/// Without the top bit it is the first count alone. Such a delay is empty, or is of version 1, whose
/// timers come at the very dates of their jobs.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
struct Numbered(u64);

impl Numbered {
    const HAS_BOTH: u64 = 1 << 63;

    fn new(come: u64, leaving: usize) -> Self {
        // The first count may wrap, since it only tells pending timers apart.
        Self(Self::HAS_BOTH | (leaving as u64) << 32 | u64::from(come as u32))
    }

    fn has_both(self) -> bool {
        self.0 & Self::HAS_BOTH != 0
    }

    fn come(self) -> u64 {
        if self.has_both() { u64::from(self.0 as u32) } else { self.0 }
    }

    fn leaving(self) -> usize {
        if self.has_both() { ((self.0 ^ Self::HAS_BOTH) >> 32) as usize } else { 0 }
    }
}

impl fmt::Debug for Numbered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.come().fmt(f)
    }
}

impl<J: Payload + Sync> Delay<J> {
    /// A delay of `delay`.
    #[must_use]
    pub fn new(delay: Time) -> Self {
        Self { delay, jobs: VecDeque::new(), numbered: Numbered::default() }
    }

    fn forget_if_empty(&mut self) {
        if self.jobs.is_empty() {
            self.numbered = Numbered::default();
        }
    }
}

// A job must leave through `output`, in the first step of its date, or a delay that is removed in that
// step would lose it. A forkable model cannot compute the time from one job to the next. So a job that
// has others before it sets a timer a tick early, and that schedules the event.
#[atomic(forkable)]
impl<J: Payload + Sync> Atomic for Delay<J> {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let goes_next =
            self.jobs.is_empty() || (self.delay == Time::ZERO && self.numbered.has_both());
        for StageInput::Arrive(job) in bag {
            let (come, leaving) = (self.numbered.come(), self.numbered.leaving());
            self.jobs.push_back(job);
            self.numbered = if goes_next {
                Numbered::new(come + 1, self.jobs.len())
            } else if self.numbered.has_both() {
                cx.set_timer(self.delay - Time::TICK, DelayTimer::Due(come));
                Numbered::new(come + 1, leaving)
            } else {
                cx.set_timer(self.delay, DelayTimer::Due(come));
                Numbered(come + 1)
            };
        }
        if goes_next { Next::After(self.delay) } else { Next::Keep }
    }

    fn timer(&mut self, _: DelayTimer, cx: &mut Cx<Self>) -> Next {
        let (come, leaving) = (self.numbered.come(), self.numbered.leaving());
        if self.numbered.has_both() {
            self.numbered = Numbered::new(come, leaving + 1);
            return Next::After(Time::TICK);
        }
        if let Some(job) = self.jobs.pop_front() {
            cx.send(StageOutput::Depart(job));
        }
        self.forget_if_empty();
        Next::Keep
    }

    fn output(&self, out: &mut Outputs<Self>) {
        let leaving = self.jobs.iter().take(self.numbered.leaving());
        out.extend(leaving.cloned().map(StageOutput::Depart));
    }

    fn internal(&mut self) -> Time {
        self.jobs.drain(..self.numbered.leaving());
        self.numbered = Numbered::new(self.numbered.come(), 0);
        self.forget_if_empty();
        Time::NEVER
    }

    /// How many jobs are on their way.
    #[observe]
    pub fn length(&self) -> usize {
        self.jobs.len()
    }
}
