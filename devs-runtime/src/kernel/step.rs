//! What every simulator is told in a step, and what it can report.

use std::collections::BTreeSet;

use super::fault::{Cause, Fault};
use super::ledger::Ledger;
use super::spread::crew::Crew;
use crate::inspect::hooks::{Identity, Inspect};
use crate::inspect::{Event, EventKind, Monitor, Part};
use crate::model::elapsed::Judge;
use crate::{BoxError, ErrorKind, Path, Segment, Time};

/// What the simulators report to the root.
#[derive(Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Signals {
    /// Set with any of the fields below, so that the root tests one flag after each step. The root
    /// clears it before a step that answers the waiting requests.
    pub(crate) alert: bool,
    pub(crate) stop: bool,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) fault: Option<Fault>,
    pub(crate) ledger: Ledger,
}

impl Signals {
    /// Takes in what a copy has been told on another thread.
    pub(crate) fn merge(&mut self, copy: Self) {
        self.alert |= copy.alert;
        self.stop |= copy.stop;
        self.fault = self.fault.take().or(copy.fault);
        self.ledger.merge(&copy.ledger);
    }

    #[cold]
    pub(crate) fn raise(&mut self, culprit: Option<Identity>, cause: Cause) {
        self.alert = true;
        self.fault.get_or_insert(Fault { culprit, cause });
    }

    #[cold]
    pub(crate) fn fail(&mut self, culprit: Identity, kind: ErrorKind) {
        self.raise(Some(culprit), Cause::Plain(kind));
    }

    #[cold]
    pub(crate) fn monitor_failed(&mut self, error: BoxError) {
        self.raise(None, Cause::Plain(ErrorKind::Monitor(error.into())));
    }
}

/// Those who follow the events of a step.
pub(crate) struct Audience<'a> {
    pub(crate) path: &'a mut Path,
    pub(crate) monitor: Option<&'a mut dyn Monitor>,
    /// Collects the models that make transitions, when a date looks as if it will never end.
    pub(crate) suspects: Option<&'a mut BTreeSet<Path>>,
}

/// One step of a simulation.
pub struct Step<'a, const PLAIN: bool> {
    pub(crate) now: Time,
    pub(crate) signals: &'a mut Signals,
    pub(crate) classic: bool,
    pub(crate) audience: Option<Audience<'a>>,
    pub(crate) judge: Option<&'a dyn Judge>,
    pub(crate) crew: Option<&'a Crew>,
}

impl<'a, const PLAIN: bool> Step<'a, PLAIN> {
    #[inline(always)]
    pub(crate) fn classic(&self) -> bool {
        !PLAIN && self.classic
    }

    #[inline(always)]
    pub(crate) fn followed(&self) -> bool {
        !PLAIN && self.audience.is_some()
    }

    #[inline(always)]
    pub(crate) fn judge(&self) -> Option<&'a dyn Judge> {
        if PLAIN { None } else { self.judge }
    }

    /// A step of Parallel DEVS on one thread, with nobody watching.
    pub(crate) fn alone(now: Time, signals: &'a mut Signals) -> Self {
        Self { now, signals, classic: false, audience: None, judge: None, crew: None }
    }

    /// The threads, which only plain steps use.
    #[inline(always)]
    pub(crate) fn crew(&self) -> Option<&'a Crew> {
        if PLAIN && cfg!(feature = "rayon") { self.crew } else { None }
    }

    /// The same step, as compiled for any value of `PLAIN`.
    #[inline(always)]
    pub(crate) fn copy<const AS: bool>(&mut self) -> Step<'_, AS> {
        let (now, classic, judge, crew) = (self.now, self.classic(), self.judge(), self.crew());
        let audience = self.audience.as_mut().filter(|_| !PLAIN).map(|audience| Audience {
            path: audience.path,
            monitor: audience.monitor.as_mut().map(|monitor| &mut **monitor as &mut dyn Monitor),
            suspects: audience.suspects.as_deref_mut(),
        });
        Step { now, signals: self.signals, classic, audience, judge, crew }
    }

    /// Runs rare work on a copy, so that the step itself can stay in registers.
    #[inline(always)]
    pub(crate) fn apart(&mut self, work: impl FnOnce(&mut Step<'_, PLAIN>)) {
        work(&mut self.copy());
    }

    /// Goes down to a child. The path is kept only for an audience.
    #[inline(always)]
    pub(crate) fn enter(&mut self, name: &'static str, index: Option<usize>) {
        if !PLAIN && let Some(audience) = &mut self.audience {
            audience.path.0.push(Segment::new(name, index));
        }
    }

    #[inline(always)]
    pub(crate) fn leave(&mut self) {
        if !PLAIN && let Some(audience) = &mut self.audience {
            audience.path.0.pop();
        }
    }

    /// Tells the audience of an event of the atomic at the current path.
    #[inline(always)]
    pub(crate) fn announce(&mut self, atomic: &dyn Inspect, kind: EventKind<'_>) {
        if !PLAIN && let Some(Audience { path, monitor, suspects }) = &mut self.audience {
            let part = Part::new(atomic, self.now, self.judge);
            let event = Event { date: self.now, path, part, kind };
            if let Some(suspects) = suspects {
                suspect(suspects, &event);
            }
            tell(monitor, self.signals, &event);
        }
    }

    /// Tells the audience of an event of every atomic within the model at the current path.
    pub(crate) fn announce_all(&mut self, model: Part<'_>, kind: EventKind<'_>) {
        let Some(Audience { path, monitor, .. }) = &mut self.audience else { return };
        model.walk_from(path, &mut |path, part| {
            if part.state().is_some() {
                tell(monitor, self.signals, &Event { date: self.now, path, part, kind });
            }
        });
    }
}

fn tell(monitor: &mut Option<&mut dyn Monitor>, signals: &mut Signals, event: &Event<'_>) {
    if let Some(monitor) = monitor
        && signals.fault.is_none()
        && let Err(error) = monitor.event(event)
    {
        signals.monitor_failed(error);
    }
}

#[cold]
fn suspect(suspects: &mut BTreeSet<Path>, event: &Event<'_>) {
    if matches!(event.kind, EventKind::Transition(_)) && !suspects.contains(event.path) {
        suspects.insert(event.path.clone());
    }
}
