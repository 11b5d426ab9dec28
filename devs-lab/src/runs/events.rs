//! The events of an input file, and a run that takes them.

use std::any::Any;
use std::sync::atomic::AtomicBool;

use devs_runtime::inspect::Monitor;
use devs_runtime::{BoxError, DynMessage, DynSimulation, Time};

use crate::error::Result;

/// How many inputs wait in the simulation at a time.
const CHUNK: usize = 256;

/// The events of a file, by date: a `Vec<(Time, Input<M>)>`.
pub(crate) trait Events: Any + Send + Sync {
    fn get(&self, nth: usize) -> Option<(Time, &dyn Any)>;
}

impl<I: Any + Send + Sync> Events for Vec<(Time, I)> {
    fn get(&self, nth: usize) -> Option<(Time, &dyn Any)> {
        self[..].get(nth).map(|(date, input)| (*date, input as _))
    }
}

/// The events of a run, and how many of them have been injected.
#[derive(Clone, Copy)]
pub(crate) struct Feed<'a> {
    pub(crate) events: Option<&'a dyn Events>,
    pub(crate) injected: usize,
}

impl<'a> Feed<'a> {
    pub(crate) fn new(events: Option<&'a dyn Events>) -> Self {
        Self { events, injected: 0 }
    }

    fn peek(&self, until: Time) -> Option<(Time, &'a dyn Any)> {
        self.events?.get(self.injected).filter(|(date, _)| *date <= until)
    }

    /// Injects up to `most` more, of those up to `until`.
    pub(crate) fn inject(
        &mut self,
        simulation: &mut DynSimulation<'_>,
        most: usize,
        until: Time,
    ) -> Result<()> {
        for _ in 0..most {
            let Some((date, input)) = self.peek(until) else { break };
            simulation.inject_any(date, input)?;
            self.injected += 1;
        }
        Ok(())
    }

    /// Runs to `until`, or to the end of a date if `pause` is set, and tells whether it got there.
    pub(crate) fn advance(
        &mut self,
        simulation: &mut DynSimulation<'_>,
        (until, pause): (Time, &AtomicBool),
        monitor: &mut dyn Monitor,
        mut sink: impl FnMut(Time, DynMessage<'_>) -> Result<(), BoxError>,
    ) -> Result<bool> {
        while let Some((first, _)) = self.peek(until) {
            simulation.watched(monitor).pause_on(pause).run_before_with(first, &mut sink)?;
            if simulation.now() < first {
                return Ok(simulation.stopped());
            }
            self.inject(simulation, CHUNK, until)?;
        }
        simulation.watched(monitor).pause_on(pause).run_until_with(until, &mut sink)?;
        Ok(simulation.stopped()
            || simulation.now() == until
            || (until.is_never() && simulation.next_event().is_never()))
    }
}
