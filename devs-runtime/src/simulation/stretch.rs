//! The inner loop of a run: a stretch of steps of one sort, and the dates that it settles on the way.

use core::sync::atomic::{AtomicBool, Ordering};

use super::inputs::Inputs;
use crate::Time;
use crate::driver::Oracle;
#[cfg(feature = "std")]
use crate::inspect::hooks::Lull;
use crate::inspect::hooks::NoModel;
use crate::inspect::{Monitor, Part};
use crate::simulator::protocol::{Input, Model, Output, Simulator};
use crate::simulator::root::{self, OutputSink};
use crate::simulator::signals::{CHANGED, FAULT, OBSERVING, QUESTIONS, REQUESTS, STOP, Signals};
use crate::simulator::step::Step;

/// What the inner loop works with, and how far it may go.
pub(super) struct Stretch<'a, M: Model> {
    pub(super) last: Time,
    /// At one date.
    pub(super) most_steps: u64,
    /// Whether the monitor is to hear of the end of every date.
    pub(super) settles_each: bool,
    pub(super) inputs: &'a mut Inputs<Input<M>>,
    pub(super) sink: &'a mut OutputSink<'a, Output<M>>,
    pub(super) pause: &'a AtomicBool,
}

/// The inner loop. `monitor` is `None` if the step's listeners have it. Returns the number of steps
/// taken at the date on which it stops. With `CLASSIC`, the optimiser knows that the step is one of
/// Classic DEVS that nobody listens to or steers.
// Apart from its caller, so that the optimiser knows that the references do not overlap.
#[inline(never)]
pub(super) fn run_steps<M: Model, const PLAIN: bool, const CLASSIC: bool>(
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
pub(super) fn wake_after(monitor: &dyn Monitor, now: Time) -> Time {
    Some(monitor.wake()).filter(|&wake| wake > now).unwrap_or(Time::NEVER)
}

/// Tells the monitor that the date `now` is over. Its error is left in the signals.
#[cfg_attr(feature = "std", inline(always))]
pub(super) fn settle<S: Simulator>(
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
