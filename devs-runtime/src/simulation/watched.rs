//! A run that a monitor follows.

use alloc::vec::Vec;
use core::fmt;
use core::sync::atomic::AtomicBool;

use super::run::{Caller, RunTo};
use super::{Dated, Simulation};
use crate::inspect::Monitor;
use crate::simulator::fault::Fault;
use crate::simulator::protocol::{Model, Output};
use crate::{BoxError, Error, Time};

/// A [`Simulation`] with a [`Monitor`]. Its methods run as the simulation's own do, except that a
/// closure that takes the outputs can fail, which ends the run.
#[must_use = "nothing runs until a method is called"]
pub struct Watched<'a, M: Model> {
    pub(super) simulation: &'a mut Simulation<M>,
    pub(super) monitor: &'a mut dyn Monitor,
    pub(super) pause: &'a AtomicBool,
}

#[expect(clippy::missing_errors_doc, reason = "the same as those of `Simulation`")]
impl<'a, M: Model> Watched<'a, M> {
    /// While `flag` is set, a call that runs returns early, as soon as a date is over. The run can
    /// then be saved, or go on.
    pub fn pause_on(self, flag: &'a AtomicBool) -> Self {
        Self { pause: flag, ..self }
    }

    /// See [`Simulation::run_until`].
    pub fn run_until(&mut self, end: Time) -> Result<Dated<M>, Error> {
        Ok(self.collect(RunTo::Until(end))?.1)
    }

    /// See [`Simulation::run_before`].
    pub fn run_before(&mut self, end: Time) -> Result<Dated<M>, Error> {
        Ok(self.collect(RunTo::Before(end))?.1)
    }

    /// See [`Simulation::run_until_with`].
    pub fn run_until_with(
        &mut self,
        end: Time,
        sink: impl FnMut(Time, Output<M>) -> Result<(), BoxError>,
    ) -> Result<(), Error> {
        self.stream(RunTo::Until(end), sink).map(drop)
    }

    /// See [`Simulation::run_before_with`].
    pub fn run_before_with(
        &mut self,
        end: Time,
        sink: impl FnMut(Time, Output<M>) -> Result<(), BoxError>,
    ) -> Result<(), Error> {
        self.stream(RunTo::Before(end), sink).map(drop)
    }

    /// See [`Simulation::step`].
    pub fn step(&mut self) -> Result<Option<Dated<M>>, Error> {
        let (stepped, outputs) = self.collect(RunTo::OneStep)?;
        Ok(stepped.then_some(outputs))
    }

    /// Tells the monitor that the run is finished, so that views sample what is wanted then.
    pub fn finish(&mut self) -> Result<(), Error> {
        self.simulation.healthy()?;
        self.simulation.guarded(|simulation| {
            let (now, top) = (simulation.now(), simulation.part());
            self.monitor
                .begin(now, top)
                .and_then(|()| self.monitor.finish(now, top))
                .map_err(Fault::of_monitor)
        })
    }

    pub(crate) fn stream(
        &mut self,
        to: RunTo,
        mut sink: impl FnMut(Time, Output<M>) -> Result<(), BoxError>,
    ) -> Result<bool, Error> {
        self.simulation
            .advance(to, Caller { pause: self.pause, ..Caller::new(&mut sink, self.monitor) })
    }

    fn collect(&mut self, to: RunTo) -> Result<(bool, Dated<M>), Error> {
        let mut outputs = Vec::new();
        let stepped = self.stream(to, |date, output| {
            outputs.push((date, output));
            Ok(())
        })?;
        Ok((stepped, outputs))
    }
}

impl<M: Model> fmt::Debug for Watched<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Watched").field(self.simulation).finish()
    }
}
