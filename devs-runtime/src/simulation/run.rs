//! The loop of a run: it keeps the clock, and decides what the next step is.

use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, Ordering};

use super::Simulation;
use super::inputs::Inputs;
use crate::driver::Oracle;
#[cfg(feature = "std")]
use crate::inspect::hooks::Lull;
use crate::inspect::hooks::NoModel;
use crate::inspect::{Monitor, Part};
use crate::simulator::fault::{Cause, Fault};
use crate::simulator::listeners::EventListeners;
use crate::simulator::protocol::{Input, Model, Output, Simulator};
use crate::simulator::root::{self, OutputSink};
use crate::simulator::signals::{CHANGED, FAULT, OBSERVING, QUESTIONS, REQUESTS, STOP, Signals};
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

/// What the inner loop works with, and how far it may go.
struct Stretch<'a, M: Model> {
    last: Time,
    /// At one date.
    most_steps: u64,
    /// Whether the monitor is to hear of the end of every date.
    settles_each: bool,
    inputs: &'a mut Inputs<Input<M>>,
    sink: &'a mut OutputSink<'a, Output<M>>,
    pause: &'a AtomicBool,
}

/// The inner loop. `monitor` is `None` if the step's listeners have it. Returns the number of steps
/// taken at the date on which it stops. With `CLASSIC`, the optimiser knows that the step is one of
/// Classic DEVS that nobody listens to or steers.
// Apart from its caller, so that the optimiser knows that the references do not overlap.
#[inline(never)]
fn run_steps<M: Model, const PLAIN: bool, const CLASSIC: bool>(
    top: &mut M::State,
    step: Step<'_, PLAIN>,
    stretch: &mut Stretch<'_, M>,
    mut monitor: Option<&mut dyn Monitor>,
    clock: &mut Time,
    mut taken: u64,
) -> u64 {
    let step =
        if CLASSIC { Step { classic: true, ..Step::alone(step.now, step.signals) } } else { step };
    let (step, most_steps, pause) = (&mut { step }, stretch.most_steps, stretch.pause);
    let (mut next_input, mut wake, mut bound) = (stretch.inputs.next(), None, Time::ZERO);
    loop {
        let now = step.now;
        let fires = root::outputs::<_, PLAIN, CLASSIC>(top, step, stretch.sink);
        let inputs = (next_input == now).then_some(&mut *stretch.inputs);
        root::transitions::<_, PLAIN, CLASSIC>(top, step, fires, inputs);
        taken += 1;

        // Before `bound` and with no flag, nothing but the model's next event needs a thought.
        let mut next = top.next();
        if step.signals.flags != 0 || next >= bound {
            core::hint::cold_path();
            // The usual flags are dealt with first, and apart.
            if next < bound && step.signals.flags & !CHANGED == REQUESTS && taken < most_steps {
                continue;
            }
            if next < bound
                && step.signals.flags == CHANGED
                && next != now
                && let Some(monitor) = &mut monitor
            {
                settle(top, step.signals, now, *monitor, step.oracle);
                if step.signals.has_fault() || pause.load(Ordering::Relaxed) {
                    return taken;
                }
                if wake == Some(monitor.wake()) {
                    (step.now, *clock, taken) = (next, next, 0);
                    continue;
                }
                wake = Some(wake_after(*monitor, now));
            }
            if step.signals.any(STOP | FAULT | OBSERVING) {
                return taken;
            }
            next_input = stretch.inputs.next();
            next = if step.signals.any(QUESTIONS) { now } else { next.min(next_input) };
            if next != now {
                if next > stretch.last || most_steps == 0 {
                    return taken;
                }
                let monitor: &mut dyn Monitor = match (&mut monitor, &mut step.listeners) {
                    (Some(monitor), _) => *monitor,
                    (None, Some(listeners)) => listeners.monitor,
                    (None, None) => return taken,
                };
                let mut date = wake.unwrap_or_else(|| monitor.wake());
                let mut settles = stretch.settles_each || step.signals.any(CHANGED) || date < now;
                // The date, and those before the next at which the monitor wakes.
                while settles || date < next {
                    if !settles {
                        #[cfg(feature = "std")]
                        {
                            let lull = Lull { clock, end: next, pause };
                            date = settle_lull(top, step.signals, lull, monitor, step.oracle);
                            if step.signals.has_fault() || pause.load(Ordering::Relaxed) {
                                return taken;
                            } else if date >= next {
                                break;
                            }
                        }
                        *clock = date.max(*clock);
                    }
                    settle(top, step.signals, *clock, monitor, step.oracle);
                    if step.signals.has_fault() || pause.load(Ordering::Relaxed) {
                        return taken;
                    }
                    (date, settles) = (wake_after(monitor, *clock), false);
                }
                wake = Some(date);
                bound = if stretch.settles_each { Time::ZERO } else { date.min(stretch.last) };
            }
            bound = bound.min(next_input);
        }
        if next != now && !pause.load(Ordering::Relaxed) {
            taken = 0;
        } else if next != now || taken >= most_steps {
            return taken;
        }
        (step.now, *clock) = (next, next);
    }
}

#[inline]
fn wake_after(monitor: &dyn Monitor, now: Time) -> Time {
    Some(monitor.wake()).filter(|&wake| wake > now).unwrap_or(Time::NEVER)
}

/// Tells the monitor that the date `now` is over. Its error is left in the signals.
#[cfg_attr(feature = "std", inline(always))]
fn settle<S: Simulator>(
    top: &S,
    signals: &mut Signals,
    now: Time,
    monitor: &mut dyn Monitor,
    oracle: Option<&dyn Oracle>,
) {
    let model = top.inspect().unwrap_or(&NoModel);
    if let Err(error) = monitor.settled(now, Part::new(model, now, signals, oracle)) {
        return signals.monitor_failed(error);
    }
    #[cfg(feature = "std")]
    if !signals.changes.structure.is_empty() {
        return settle_structure(top, signals, now, monitor, oracle);
    }
    signals.close_date();
}

/// Lets the monitor take its short way through `lull`, and gives its `wake`. Its error is left in the
/// signals.
#[cfg(feature = "std")]
#[inline(always)]
fn settle_lull<S: Simulator>(
    top: &S,
    signals: &mut Signals,
    lull: Lull<'_>,
    monitor: &mut dyn Monitor,
    oracle: Option<&dyn Oracle>,
) -> Time {
    let top = Part::new(top.inspect().unwrap_or(&NoModel), *lull.clock, signals, oracle);
    monitor.settle_lull(lull, top).unwrap_or_else(|error| {
        signals.monitor_failed(error);
        Time::NEVER
    })
}

#[cfg(feature = "std")]
#[cold]
fn settle_structure<S: Simulator>(
    top: &S,
    signals: &mut Signals,
    now: Time,
    monitor: &mut dyn Monitor,
    oracle: Option<&dyn Oracle>,
) {
    if signals.changes.is_sparse() {
        // The views give new numbers to the members that are left.
        crate::inspect::changes::take_numbers_back(top, signals);
        return settle(top, signals, now, monitor, oracle);
    }
    signals.changes.close_structure();
    signals.close_date();
}
