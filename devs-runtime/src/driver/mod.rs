//! Steering a run from above, as the explorer and the verifier do.
//!
//! A [`Driver`] reads and moves the dates of a simulation and runs it a step at a time, under an
//! [`Oracle`] that answers whatever the dates and the random streams would. States compare and hash
//! through `StateEq`.

mod oracle;
#[cfg(feature = "std")]
mod search;
#[cfg(feature = "std")]
pub(crate) mod state_eq;

use core::ops::Deref;

pub use oracle::Oracle;
#[cfg(feature = "std")]
pub use {
    search::{Unstarted, random_stream, redated},
    state_eq::{Leaf, LeafVisitor},
};

use crate::inspect::Monitor;
pub use crate::model::advance::Delays;
use crate::simulation::run::{Caller, RunTo};
use crate::simulator::protocol::Simulator;
use crate::{BoxError, Error, ErrorKind, Input, Model, Output, Path, Settings, Simulation, Time};

/// Which of an atomic's dates is meant. They come in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateRole {
    /// Its internal event, even if that is `NEVER`. So there is one for each atomic.
    Internal,
    /// One of its timers.
    Timer,
    /// Its next step, in which it emits what `cx.send` has left. It must stay the clock's date.
    Sent,
    /// Its last transition, if it may read its elapsed time. The name is that of its type.
    Last(&'static str),
}

/// Replaces a date.
pub type Retime<'a> = dyn FnMut(DateRole, Time) -> Time + 'a;

/// A simulation that is steered from above. It dereferences to the [`Simulation`].
pub struct Driver<M: Model>(Simulation<M>);

/// Who has a say in a step, and who hears of it.
pub struct Steering<'a, O> {
    /// Without one, the dates and the random streams decide.
    pub oracle: Option<&'a dyn Oracle>,
    /// Follows the run.
    pub monitor: Option<&'a mut dyn Monitor>,
    /// Takes the top model's outputs.
    pub sink: &'a mut dyn FnMut(Time, O) -> Result<(), BoxError>,
}

impl<'a, O> Steering<'a, O> {
    /// Under `oracle`, with nobody watching.
    pub fn new(
        oracle: Option<&'a dyn Oracle>,
        sink: &'a mut dyn FnMut(Time, O) -> Result<(), BoxError>,
    ) -> Self {
        Self { oracle, monitor: None, sink }
    }
}

impl<M: Model> Driver<M> {
    /// Starts `model` at date zero. If a `start` fails, [`failure`](Self::failure) tells.
    pub fn start(model: M, settings: Settings, oracle: Option<&dyn Oracle>) -> Self {
        Self(Simulation::started(model.into_state(), settings, oracle))
    }

    /// The simulation itself.
    pub fn into_simulation(self) -> Simulation<M> {
        self.0
    }

    /// The error that has ended the run.
    pub fn failure(&self) -> Option<&Error> {
        self.0.failure.as_ref()
    }

    /// An error of the top model, at the clock's date.
    pub fn error(&self, kind: ErrorKind) -> Error {
        self.0.error(kind, &Path::default())
    }

    /// Replaces every date of the model, in a fixed order, and opens the date `now`.
    pub fn retime(&mut self, now: Time, replace: &mut Retime<'_>) {
        self.0.top.retime(replace);
        self.0.clock.open(now);
    }

    /// See [`Simulation::inject`].
    ///
    /// # Errors
    /// As there.
    pub fn inject(&mut self, date: Time, input: Input<M>) -> Result<(), Error> {
        self.0.inject(date, input)
    }

    /// Takes one step, and tells whether there was one.
    ///
    /// # Errors
    /// If a model fails.
    pub fn step(&mut self, steering: Steering<'_, Output<M>>) -> Result<bool, Error> {
        self.advance(RunTo::OneStep, steering)
    }

    /// See [`Simulation::run_until`].
    ///
    /// # Errors
    /// As there.
    pub fn run_until(&mut self, end: Time, steering: Steering<'_, Output<M>>) -> Result<(), Error> {
        self.advance(RunTo::Until(end), steering).map(drop)
    }

    fn advance(&mut self, to: RunTo, steering: Steering<'_, Output<M>>) -> Result<bool, Error> {
        let (Steering { oracle, monitor, sink }, nobody) = (steering, &mut ());
        let caller = Caller::new(sink, monitor.map_or(nobody, |monitor| monitor));
        self.0.advance(to, Caller { oracle, ..caller })
    }
}

impl<M: Model> Deref for Driver<M> {
    type Target = Simulation<M>;

    fn deref(&self) -> &Simulation<M> {
        &self.0
    }
}

impl<M: Model<State: Clone>> Clone for Driver<M> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
