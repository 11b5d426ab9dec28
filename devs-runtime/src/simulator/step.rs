//! What every simulator is told in a step.

use super::listeners::EventListeners;
use super::signals::Signals;
use crate::driver::Oracle;
use crate::inspect::EventKind;
use crate::inspect::hooks::Inspect;
#[cfg(feature = "std")]
use crate::parallel::pool::ThreadPool;
use crate::{Segment, Time};

/// One step of a simulation. A plain one has no use for any field after `signals` but `pool`.
pub struct Step<'a, const PLAIN: bool> {
    pub(crate) now: Time,
    pub(crate) signals: &'a mut Signals,
    pub(crate) classic: bool,
    /// In Classic DEVS, the rest of the way to the atomic that is to fire whatever `select` says.
    pub(crate) forced: &'a [Segment],
    pub(crate) listeners: Option<EventListeners<'a>>,
    pub(crate) oracle: Option<&'a dyn Oracle>,
    #[cfg(feature = "std")]
    pub(crate) pool: Option<&'a ThreadPool>,
}

impl<'a, const PLAIN: bool> Step<'a, PLAIN> {
    /// A step of Parallel DEVS on one thread, with nobody listening.
    #[inline(always)]
    pub(crate) fn alone(now: Time, signals: &'a mut Signals) -> Self {
        Self {
            now,
            signals,
            classic: false,
            forced: &[],
            listeners: None,
            oracle: None,
            #[cfg(feature = "std")]
            pool: None,
        }
    }

    #[inline(always)]
    pub(crate) fn classic(&self) -> bool {
        !PLAIN && self.classic
    }

    #[inline(always)]
    pub(crate) fn followed(&self) -> bool {
        !PLAIN && self.listeners.is_some()
    }

    #[inline(always)]
    pub(crate) fn oracle(&self) -> Option<&'a dyn Oracle> {
        if PLAIN { None } else { self.oracle }
    }

    /// The threads, which only plain steps use.
    #[cfg(feature = "std")]
    #[inline(always)]
    pub(crate) fn pool(&self) -> Option<&'a ThreadPool> {
        if PLAIN && cfg!(feature = "rayon") { self.pool } else { None }
    }

    /// The same step, as compiled for any value of `PLAIN`. Rare work gets a copy, so that the step
    /// itself can stay in registers.
    #[inline(always)]
    pub(crate) fn copy<const AS: bool>(&mut self) -> Step<'_, AS> {
        Step {
            classic: self.classic(),
            oracle: self.oracle(),
            #[cfg(feature = "std")]
            pool: self.pool(),
            listeners: self.listeners.as_mut().filter(|_| !PLAIN).map(EventListeners::reborrow),
            ..Step::alone(self.now, self.signals)
        }
    }

    /// Goes down to a child. The path is kept only for listeners.
    #[inline(always)]
    pub(crate) fn enter(&mut self, name: &'static str, index: Option<usize>) {
        if !PLAIN && let Some(listeners) = &mut self.listeners {
            core::hint::cold_path();
            listeners.path.0.push(Segment::new(name, index));
        }
    }

    #[inline(always)]
    pub(crate) fn leave(&mut self) {
        if !PLAIN && let Some(listeners) = &mut self.listeners {
            core::hint::cold_path();
            listeners.path.0.pop();
        }
    }

    /// Tells the listeners of an event of the atomic at the current path.
    #[inline(always)]
    pub(crate) fn announce(&mut self, atomic: &dyn Inspect, kind: EventKind<'_>) {
        if !PLAIN && let Some(listeners) = &mut self.listeners {
            // A copy, so that the step itself can stay in registers.
            listeners.reborrow().tell((self.now, self.signals, self.oracle), atomic, kind);
        }
    }
}
