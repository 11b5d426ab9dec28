//! A run of a `DynSimulation` that a monitor follows.

use alloc::boxed::Box;
use alloc::format;
use core::any::Any;
use core::fmt;
use core::sync::atomic::AtomicBool;

use super::DynMessage;
use super::typed::Erased;
use crate::driver::Oracle;
use crate::inspect::Monitor;
use crate::real_time::Pacer;
use crate::simulation::run::RunTo;
use crate::{BoxError, Error, ErrorKind, Time};

/// A [`DynSimulation`](crate::DynSimulation) with a [`Monitor`]: what [`Watched`](crate::Watched) is
/// to a `Simulation`.
#[must_use = "nothing runs until a method is called"]
pub struct DynWatched<'a, 'm> {
    pub(super) simulation: &'a mut dyn Erased<'m>,
    pub(super) monitor: &'a mut dyn Monitor,
    pub(super) pause: &'a AtomicBool,
    pub(super) oracle: Option<&'a dyn Oracle>,
}

#[expect(clippy::missing_errors_doc, reason = "the same as those of `Simulation`")]
impl<'a> DynWatched<'a, '_> {
    /// See [`Watched::pause_on`](crate::Watched::pause_on).
    pub fn pause_on(self, flag: &'a AtomicBool) -> Self {
        Self { pause: flag, ..self }
    }

    /// See [`Simulation::run_until_with`](crate::Simulation::run_until_with).
    pub fn run_until_with(
        &mut self,
        end: Time,
        mut sink: impl FnMut(Time, DynMessage<'_>) -> Result<(), BoxError>,
    ) -> Result<(), Error> {
        self.simulation
            .advance(RunTo::Until(end), self.monitor, (self.pause, self.oracle), &mut sink)
            .map(drop)
    }

    /// See [`Simulation::run_before_with`](crate::Simulation::run_before_with).
    pub fn run_before_with(
        &mut self,
        end: Time,
        mut sink: impl FnMut(Time, DynMessage<'_>) -> Result<(), BoxError>,
    ) -> Result<(), Error> {
        self.simulation
            .advance(RunTo::Before(end), self.monitor, (self.pause, self.oracle), &mut sink)
            .map(drop)
    }

    /// See [`DynSimulation::run_to_output`](crate::DynSimulation::run_to_output). Tells whether
    /// there was such an output.
    pub fn run_to_output_with(
        &mut self,
        port: Option<&str>,
        end: Time,
        mut sink: impl FnMut(Time, DynMessage<'_>) -> Result<(), BoxError>,
    ) -> Result<bool, Error> {
        // This runs nothing, and gives the error of a failed model or of a date in the past.
        self.run_before_with(end.min(self.simulation.now()), &mut sink)?;
        port.map_or(Ok(()), |port| self.check_output(port))?;
        let mut found = false;
        while !found && self.simulation.next_event() <= end.min(Time::MAX) {
            let watch = |date, message: DynMessage<'_>| {
                found |= port.is_none_or(|port| port == message.port());
                sink(date, message)
            };
            if !self.step_with(watch)? {
                return Ok(false);
            }
        }
        if !found && !end.is_never() {
            self.run_before_with(end, sink)?;
        }
        Ok(found)
    }

    fn check_output(&self, port: &str) -> Result<(), Error> {
        match self.simulation.output_names() {
            names if names.contains(&port) => Ok(()),
            names => Err(self.simulation.error(ErrorKind::Refused(format!(
                "there is no output `{port}`; the model has {}",
                if names.is_empty() { "none".into() } else { format!("`{}`", names.join("`, `")) }
            )))),
        }
    }

    /// Takes one step, and tells whether there was one.
    pub fn step_with(
        &mut self,
        mut sink: impl FnMut(Time, DynMessage<'_>) -> Result<(), BoxError>,
    ) -> Result<bool, Error> {
        self.simulation.advance(RunTo::OneStep, self.monitor, (self.pause, self.oracle), &mut sink)
    }

    /// As [`RealTime::run_until`](crate::real_time::RealTime::run_until). The pacer's inputs are of
    /// the model's own enum, and `sink` gets `None` for each as it is given its date.
    #[doc(hidden)]
    pub fn run_paced(
        &mut self,
        pacer: &mut Pacer<Box<dyn Any + Send>>,
        end: Time,
        mut sink: impl FnMut(Time, Option<DynMessage<'_>>) -> Result<(), BoxError>,
    ) -> Result<(), Error> {
        self.simulation.pace(pacer, end, self.monitor, &mut sink)
    }

    /// See [`Watched::finish`](crate::Watched::finish).
    pub fn finish(&mut self) -> Result<(), Error> {
        self.simulation.finish(self.monitor)
    }
}

impl fmt::Debug for DynWatched<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DynWatched").field("now", &self.simulation.now()).finish_non_exhaustive()
    }
}
