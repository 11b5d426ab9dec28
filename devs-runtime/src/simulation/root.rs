//! The root coordinator: it keeps the clock, and decides what the next step is.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Simulation;
use crate::inspect::Monitor;
use crate::kernel::fault::{Cause, Fault};
use crate::kernel::node::{Model, Node, Output};
use crate::kernel::step::{Audience, Signals, Step};
use crate::model::elapsed::Judge;
use crate::model::random::Seed;
use crate::{BoxError, Error, ErrorKind, Path, Time};

/// How far to run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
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
    steps: u64,
    /// The models that made transitions in the last steps before the limit.
    #[cfg_attr(feature = "serde", serde(skip))]
    suspects: BTreeSet<Path>,
}

impl Clock {
    pub(crate) fn open(&mut self, date: Time) {
        (self.now, self.closed, self.steps) = (date, false, 0);
        self.suspects.clear();
    }
}

/// Takes the top model's outputs.
pub(crate) type Sink<'a, M> = dyn FnMut(Time, Output<M>) -> Result<(), BoxError> + 'a;

/// What the caller brings to a run.
pub(crate) struct Caller<'a, M: Model> {
    pub(crate) sink: &'a mut Sink<'a, M>,
    pub(crate) monitor: &'a mut dyn Monitor,
    pub(crate) judge: Option<&'a dyn Judge>,
    /// Set by another thread to have the call return when the date is over.
    pub(crate) pause: &'a AtomicBool,
}

/// The flag of a call that nothing can pause.
pub(crate) static UNPAUSED: AtomicBool = AtomicBool::new(false);

/// How many steps before the limit are followed, to name the models of a cycle.
const FOLLOWED_STEPS: u64 = 4096;

impl<M: Model> Simulation<M> {
    pub(super) fn start(&mut self) {
        // The constructors cannot fail, so an error waits in `failure` for the first call that can.
        let _ = self.guarded(|this| {
            let (classic, signals) = (this.settings.classic, &mut this.signals);
            let mut step = Step { classic, ..Step::alone(Time::ZERO, signals) };
            this.top.start(&mut step, Seed::new(this.settings.seed));
            this.signals.fault.take().map_or(Ok(()), Err)
        });
    }

    /// Runs to `goal`, and tells whether any step was taken.
    pub(crate) fn advance(&mut self, goal: Goal, mut caller: Caller<'_, M>) -> Result<bool, Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        if let Goal::Until(date) | Goal::Before(date) = goal
            && date < self.clock.now
        {
            return Err(self.error(ErrorKind::InThePast(date), &Path::default()));
        }
        self.guarded(|this| this.run_to(goal, &mut caller))
    }

    /// Turns a fault or a model's panic into an error, which ends the simulation for good.
    pub(crate) fn guarded<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Error> {
        let fault = match Fault::catch(|| work(self)) {
            Ok(Ok(done)) => return Ok(done),
            // A fault earlier in the step may be what led to the panic.
            Ok(Err(fault)) | Err(Ok(fault)) => self.signals.fault.take().unwrap_or(fault),
            Err(Err(panic)) => {
                let kind = ErrorKind::Monitor(BoxError::from("the caller's code panicked").into());
                self.failure = Some(self.error(kind, &Path::default()));
                std::panic::resume_unwind(panic)
            }
        };
        let error = self.explain(fault);
        Err(self.failure.insert(error).clone())
    }

    fn explain(&self, Fault { culprit, cause }: Fault) -> Error {
        let path = culprit.and_then(|culprit| self.part().locate(culprit)).unwrap_or_default();
        let kind = match cause {
            Cause::Plain(kind) => kind,
            Cause::Perturbed(observer) => {
                let mut asker = path.clone();
                asker.0.truncate(path.0.len().saturating_sub(observer.levels_up));
                asker.0.push(observer.asker);
                ErrorKind::Perturbed { observer: asker.to_string() }
            }
        };
        self.error(kind, &path)
    }

    pub(crate) fn error(&self, kind: ErrorKind, path: &Path) -> Error {
        Error::new(kind, path.or(self.part().name()), self.clock.now)
    }

    fn run_to(&mut self, goal: Goal, caller: &mut Caller<'_, M>) -> Result<bool, Fault> {
        caller.monitor.begin(self.clock.now, self.judged_part(caller.judge)).map_err(of_monitor)?;
        let (end, last) = match goal {
            Goal::Before(end) if end == self.clock.now => return Ok(false),
            Goal::Before(end) => (end, end.saturating_sub(Time::TICK).min(Time::MAX)),
            Goal::Until(end) => (end, end.min(Time::MAX)),
            Goal::OneStep => (Time::NEVER, Time::MAX),
        };
        let follows = caller.monitor.follows();
        let mut path = Path::default();
        let mut stepped = false;
        loop {
            let next = self.next_event();
            if next != self.clock.now {
                if goal == Goal::OneStep && next.is_never() {
                    return Ok(false);
                }
                self.close(caller)?;
                let wake = Some(caller.monitor.wake()).filter(|&wake| wake > self.clock.now);
                let date = next.min(wake.unwrap_or(Time::NEVER));
                if self.signals.stop || date > last || (end.is_never() && next.is_never()) {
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
            let horizon = if follows { self.clock.now } else { last.min(caller.monitor.wake()) };
            self.take_steps(
                horizon.max(self.clock.now),
                (goal == Goal::OneStep, follows),
                &mut path,
                caller,
            )?;
            stepped = true;
            if goal == Goal::OneStep {
                return Ok(true);
            }
        }
        if !self.signals.stop && !end.is_never() && end > self.clock.now {
            self.clock.open(end);
            if goal == Goal::Until(end) {
                self.close(caller)?;
            }
        }
        Ok(stepped)
    }

    fn close(&mut self, caller: &mut Caller<'_, M>) -> Result<(), Fault> {
        self.clock.closed = true;
        self.signals.ledger.close_date();
        caller.monitor.settled(self.clock.now, self.judged_part(caller.judge)).map_err(of_monitor)
    }

    /// Takes one step, and more up to `horizon` for as long as nothing needs attention.
    fn take_steps(
        &mut self,
        horizon: Time,
        (single, follows): (bool, bool),
        path: &mut Path,
        caller: &mut Caller<'_, M>,
    ) -> Result<(), Fault> {
        let limit = self.settings.max_steps_per_date;
        if self.clock.steps >= limit {
            let top = self.part().name();
            let models = self.clock.suspects.iter().map(|path| path.or(top)).collect();
            let cause = Cause::Plain(ErrorKind::ZeroDelayCycle { models, steps: limit });
            return Err(Fault { culprit: None, cause });
        }
        let unsuspected = limit - FOLLOWED_STEPS.min(limit.div_ceil(2));
        let suspicious = self.clock.steps >= unsuspected;
        // The first step clears this if there is no cause for it.
        self.signals.alert = true;
        let limit = if single || suspicious { 0 } else { unsuspected };
        let Self { top, inputs, signals, clock, settings, crew, .. } = self;
        let (classic, judge) = (settings.classic, caller.judge);
        let Clock { now: date, steps, suspects, .. } = clock;
        let (now, bounds) = (*date, (horizon, limit, caller.pause));
        *steps =
            if classic || follows || suspicious || judge.is_some() || signals.ledger.observing() {
                let monitor = follows.then_some(&mut *caller.monitor as &mut dyn Monitor);
                let suspects = suspicious.then_some(suspects);
                let audience =
                    (follows || suspicious).then_some(Audience { path, monitor, suspects });
                let step = Step { now, signals, classic, audience, judge, crew: None };
                run_steps::<M, false>(top, inputs, caller.sink, date, step, bounds, *steps)
            } else {
                let step = Step { crew: crew.as_ref(), ..Step::alone(now, signals) };
                run_steps::<M, true>(top, inputs, caller.sink, date, step, bounds, *steps)
            };
        self.signals.fault.take().map_or(Ok(()), Err)
    }
}

pub(crate) fn of_monitor(error: BoxError) -> Fault {
    Fault { culprit: None, cause: Cause::Plain(ErrorKind::Monitor(error.into())) }
}

/// The inner loop. Returns the number of steps taken at the date on which it stops.
// Apart from its caller, so that the optimiser knows that the references do not overlap.
#[inline(never)]
fn run_steps<M: Model, const PLAIN: bool>(
    top: &mut M::State,
    inputs: &mut super::Inputs<crate::Input<M>>,
    sink: &mut Sink<'_, M>,
    clock: &mut Time,
    step: Step<'_, PLAIN>,
    (horizon, limit, pause): (Time, u64, &AtomicBool),
    mut taken: u64,
) -> u64 {
    let step = &mut { step };
    let mut next_input = inputs.next();
    let mut bound = next_input.min(horizon);
    loop {
        let now = step.now;
        let fires = top.next() == now;
        if fires {
            top.prepare(step);
            if let (Some(first), more) = top.emit(step) {
                let rest = std::iter::from_fn(|| if more { top.emit_more() } else { None });
                if step.signals.fault.is_none()
                    && let Err(error) =
                        std::iter::once(first).chain(rest).try_for_each(|output| sink(now, output))
                {
                    step.signals.monitor_failed(error);
                }
            }
        }
        if next_input == now {
            std::hint::cold_path();
            // Classic DEVS takes one input, and only when nothing is imminent.
            while !(step.classic() && fires)
                && let Some(input) = inputs.pop(now)
            {
                top.deliver(step, input);
                if step.classic() {
                    break;
                }
            }
            next_input = inputs.next();
            bound = next_input.min(horizon);
        } else if !fires {
            let round = step.signals.ledger.next_round::<PLAIN>();
            top.answer(step, round);
        }
        top.transition(step, fires);
        taken += 1;

        let mut next = top.next();
        // One branch, not a chain of minima, so the next step need not wait for all of them.
        if step.signals.alert || next >= bound {
            std::hint::cold_path();
            let Signals { alert, stop, fault, ledger } = &mut *step.signals;
            let must_return = *stop || fault.is_some() || ledger.observing() || taken >= limit;
            if *alert && must_return {
                return taken;
            }
            next = next.min(next_input);
            // Requests are answered by the next step, unless that has events of its own.
            *alert = ledger.waiting() && next == now;
            if ledger.waiting() {
                next = now;
            }
            if next > horizon {
                return taken;
            }
        }
        if next != now && !pause.load(Ordering::Relaxed) {
            taken = 0;
        } else if next != now || taken >= limit {
            return taken;
        }
        (step.now, *clock) = (next, next);
    }
}
