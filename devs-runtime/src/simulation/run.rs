//! The loop of a run: it keeps the clock, and decides what the next step is.

use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, Ordering};

use super::Simulation;
use super::stretch::{Stretch, run_steps, settle, wake_after};
use crate::driver::Oracle;
use crate::inspect::{Monitor, Part};
use crate::simulator::fault::{Cause, Fault};
use crate::simulator::listeners::EventListeners;
use crate::simulator::protocol::{Model, Output};
use crate::simulator::root::OutputSink;
use crate::simulator::signals::{CHANGED, OBSERVING};
use crate::simulator::step::Step;
use crate::{Error, ErrorKind, Path, Segment, Time};

/// How far to run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RunTo {
    OneStep,
    Until(Time),
    Before(Time),
}

/// Where the run stands.
#[derive(Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Clock {
    pub(crate) now: Time,
    /// Whether the date is over.
    pub(crate) closed: bool,
    /// The number of steps taken at this date.
    pub(super) steps: u64,
    /// The models that made transitions in the last steps before the limit.
    #[cfg_attr(feature = "serde", serde(skip))]
    suspects: Vec<Path>,
}

impl Clock {
    pub(crate) fn open(&mut self, date: Time) {
        (self.now, self.closed, self.steps) = (date, false, 0);
        self.suspects.clear();
    }
}

/// What the caller brings to a run.
pub(crate) struct Caller<'a, M: Model> {
    pub(crate) sink: &'a mut OutputSink<'a, Output<M>>,
    pub(crate) monitor: &'a mut dyn Monitor,
    pub(crate) oracle: Option<&'a dyn Oracle>,
    /// Set by another thread to have the call return when the date is over.
    pub(crate) pause: &'a AtomicBool,
}

/// The flag of a call that nothing can pause.
pub(crate) static UNPAUSED: AtomicBool = AtomicBool::new(false);

impl<'a, M: Model> Caller<'a, M> {
    pub(crate) fn new(
        sink: &'a mut OutputSink<'a, Output<M>>,
        monitor: &'a mut dyn Monitor,
    ) -> Self {
        Self { sink, monitor, oracle: None, pause: &UNPAUSED }
    }
}

/// How many steps before the limit are followed, to name the models of a cycle.
const FOLLOWED_STEPS: u64 = 4096;

impl<M: Model> Simulation<M> {
    /// Runs as far as `to`, and tells whether any step was taken.
    pub(crate) fn advance(&mut self, to: RunTo, mut caller: Caller<'_, M>) -> Result<bool, Error> {
        self.healthy()?;
        if let RunTo::Until(date) | RunTo::Before(date) = to
            && date < self.clock.now
        {
            return Err(self.error(ErrorKind::InThePast(date), &Path::default()));
        }
        self.guarded(|this| this.run_dates(to, &mut caller))
    }

    fn run_dates(&mut self, to: RunTo, caller: &mut Caller<'_, M>) -> Result<bool, Fault> {
        self.begin_call(caller)?;
        let (end, last) = match to {
            RunTo::Before(end) if end == self.clock.now => return Ok(false),
            RunTo::Before(end) => (end, Time::from_ticks(end.ticks() - 1)),
            RunTo::Until(end) => (end, end.min(Time::MAX)),
            RunTo::OneStep => (Time::NEVER, Time::MAX),
        };
        let mut stepped = false;
        loop {
            let next = self.next_event();
            if next != self.clock.now {
                if to == RunTo::OneStep && next.is_never() {
                    return Ok(false);
                }
                self.close(caller)?;
                let date = next.min(wake_after(caller.monitor, self.clock.now));
                if self.stopped() || date > last || (end.is_never() && next.is_never()) {
                    break;
                }
                if caller.pause.load(Ordering::Relaxed) {
                    return Ok(stepped);
                }
                self.clock.open(date);
                if date != next {
                    continue;
                }
            }
            self.take_steps((to != RunTo::OneStep).then_some(last), caller)?;
            stepped = true;
            if to == RunTo::OneStep {
                return Ok(true);
            }
        }
        if !self.stopped() && !end.is_never() && end > self.clock.now {
            self.clock.open(end);
            if to == RunTo::Until(end) {
                self.close(caller)?;
            }
        }
        Ok(stepped)
    }

    pub(super) fn begin_call(&mut self, caller: &mut Caller<'_, M>) -> Result<(), Fault> {
        #[cfg(feature = "std")]
        if self.clock.steps > 0 && !self.clock.closed && !self.signals.changes.is_in_use() {
            self.signals.changes.incomplete = true;
        }
        // A monitor that is new has yet to see this date.
        self.signals.flags |= CHANGED;
        let top = self.part_under(caller.oracle);
        caller.monitor.begin(self.clock.now, top).map_err(Fault::of_monitor)?;
        #[cfg(feature = "std")]
        if self.signals.changes.is_abandoned() {
            crate::inspect::changes::take_numbers_back(&self.top, &mut self.signals);
        }
        Ok(())
    }

    fn close(&mut self, caller: &mut Caller<'_, M>) -> Result<(), Fault> {
        self.clock.closed = true;
        settle(&self.top, &mut self.signals, self.clock.now, caller.monitor, caller.oracle);
        self.signals.take_fault().map_or(Ok(()), Err)
    }

    /// Whether this date has taken so many steps that its models are to be noted; past the limit, the
    /// fault that names them.
    pub(super) fn is_suspicious(&self) -> Result<bool, Fault> {
        let limit = self.settings.max_steps_per_date;
        if self.clock.steps < limit {
            return Ok(self.clock.steps >= self.unsuspected_steps());
        }
        let top = self.part().name();
        let models = self.clock.suspects.iter().map(|path| path.to_string_or(top)).collect();
        let cause = Cause::Plain(ErrorKind::ZeroDelayCycle { models, steps: limit });
        Err(Fault { culprit: None, cause })
    }

    fn unsuspected_steps(&self) -> u64 {
        let limit = self.settings.max_steps_per_date;
        limit - FOLLOWED_STEPS.min(limit.div_ceil(2))
    }

    /// The way to the atomic that is to fire `first`, if it can.
    fn way_to<'a>(&self, first: Option<&'a Path>) -> Result<&'a [Segment], Fault> {
        let way = first.map_or(&[][..], Path::segments);
        let part = way.iter().try_fold(self.part(), |part, at| part.child(*at));
        let is_due = |part: Part<'_>| part.state().is_some() && part.next_event() == self.clock.now;
        if way.is_empty() || part.is_some_and(is_due) {
            return Ok(way);
        }
        let refusal = ErrorKind::Refused("the atomic that was to fire is not imminent".into());
        Err(Fault { culprit: None, cause: Cause::Plain(refusal) })
    }

    /// Takes one step and, given the `last` date, more for as long as they are of the same sort.
    fn take_steps(&mut self, last: Option<Time>, caller: &mut Caller<'_, M>) -> Result<(), Fault> {
        let suspicious = self.is_suspicious()?;
        let (events, messages) = (caller.monitor.follows(), caller.monitor.follows_messages());
        let (classic, oracle) = (self.settings.classic, caller.oracle);
        let first = oracle.and_then(Oracle::first).filter(|_| classic);
        let (last, forced) = (last.filter(|_| first.is_none()), self.way_to(first)?);
        let listened = events || messages || suspicious;
        let is_plain = !(classic || listened || oracle.is_some() || self.signals.any(OBSERVING));
        // A chip has more time than flash, so it goes without a second copy of the step.
        let is_plain = is_plain && !cfg!(target_os = "none");
        let mut stretch = Stretch {
            last: last.unwrap_or(self.clock.now),
            most_steps: if last.is_none() || suspicious { 0 } else { self.unsuspected_steps() },
            // Ranks meet when dates are settled, so all must settle the same ones.
            settles_each: events || self.settings.on_ranks,
            inputs: &mut self.inputs,
            sink: &mut *caller.sink,
            pause: caller.pause,
        };
        let Clock { now, steps, suspects, .. } = &mut self.clock;
        let (signals, monitor) = (&mut self.signals, &mut *caller.monitor);
        *steps = if is_plain {
            #[cfg(feature = "std")]
            let pool = self.pool.as_ref().filter(|_| signals.summaries.is_empty());
            let step = Step::alone(*now, signals);
            #[cfg(feature = "std")]
            let step = Step { pool, ..step };
            let monitor = Some(monitor as _);
            run_steps::<M, true, false>(&mut self.top, step, &mut stretch, monitor, now, *steps)
        } else if const { has_classic_loop::<M>() } && classic && !listened && oracle.is_none() {
            let (step, monitor) = (Step::alone(*now, signals), Some(monitor as _));
            run_steps::<M, false, true>(&mut self.top, step, &mut stretch, monitor, now, *steps)
        } else {
            let (path, suspects) = (&mut Path::default(), suspicious.then_some(suspects));
            let (listeners, monitor) = match listened {
                true => (Some(EventListeners { path, monitor, events, messages, suspects }), None),
                false => (None, Some(monitor as &mut dyn Monitor)),
            };
            let step = Step { classic, forced, listeners, oracle, ..Step::alone(*now, signals) };
            run_steps::<M, false, false>(&mut self.top, step, &mut stretch, monitor, now, *steps)
        };
        self.signals.take_fault().map_or(Ok(()), Err)
    }
}

/// Whether Classic DEVS gets a copy of the loop. That costs compile time, and pays in a small model.
const fn has_classic_loop<M: Model>() -> bool {
    size_of::<M::State>() <= 2048 && !cfg!(target_os = "none")
}
