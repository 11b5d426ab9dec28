//! Running a model.

mod inputs;
pub(crate) mod root;
mod settings;
#[cfg(feature = "serde")]
mod stored;
mod watched;

use std::fmt;

use inputs::Inputs;
use root::Clock;
pub use settings::Settings;
pub use watched::Watched;

use crate::inspect::hooks::NoModel;
use crate::inspect::{Monitor, Part};
use crate::kernel::node::{Input, Model, Node, Output, Retime};
use crate::kernel::spread::crew::Crew;
use crate::kernel::step::Signals;
use crate::model::elapsed::Judge;
use crate::{Error, ErrorKind, Path, Time};

/// Outputs with their dates.
type Dated<M> = Vec<(Time, Output<M>)>;

/// A model, its clock and the inputs that wait for it.
///
/// Once a model has failed, every later call that runs or injects returns the same error. If every
/// atomic is `Clone`, so is the simulation: clone it to try a what-if. Likewise it has serde's
/// traits if every atomic and every input has them.
pub struct Simulation<M: Model> {
    pub(crate) top: M::State,
    pub(crate) clock: Clock,
    inputs: Inputs<Input<M>>,
    signals: Signals,
    settings: Settings,
    failure: Option<Error>,
    crew: Option<Crew>,
}

impl<M: Model> Simulation<M> {
    /// Starts `model` at date zero, in Parallel DEVS with seed 0.
    ///
    /// # Panics
    /// As [`with`](Self::with).
    pub fn new(model: M) -> Self {
        Self::with(model, Settings::default())
    }

    /// Starts `model` at date zero. An error in a model's `start` comes from the first call that
    /// runs or injects.
    ///
    /// # Panics
    /// If coupled models are nested more than 1,024 deep.
    pub fn with(model: M, settings: Settings) -> Self {
        Self::started(model.into_state(), settings)
    }

    /// Starts this rank's part of `model`. Every rank must then make the same calls.
    #[cfg(feature = "serde")]
    #[doc(hidden)]
    pub fn on_ranks<C: crate::support::Codec>(
        model: M,
        settings: Settings,
        link: &std::sync::Arc<dyn crate::support::Link>,
    ) -> Self
    where
        M::State: crate::support::Partition<C>,
    {
        let mut top = model.into_state();
        crate::support::Partition::<C>::partition(&mut top, link);
        Self::started(top, settings)
    }

    fn started(top: M::State, settings: Settings) -> Self {
        let mut simulation = Self {
            top,
            crew: Crew::new(settings.threads, settings.eager),
            clock: Clock::default(),
            inputs: Inputs::new(),
            signals: Signals::default(),
            settings,
            failure: None,
        };
        simulation.start();
        simulation
    }

    /// Has `input` reach the top model at `date`. Inputs of one date keep the order injected.
    ///
    /// # Errors
    /// If `date` is in the past, is the clock's date when that is over, or is `NEVER`.
    pub fn inject(&mut self, date: Time, input: Input<M>) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let refusal = if date < self.clock.now {
            ErrorKind::InThePast(date)
        } else if date == self.clock.now && self.clock.closed {
            ErrorKind::DateClosed
        } else if date.is_never() {
            ErrorKind::InputAtNever
        } else {
            self.inputs.push(date, input);
            return Ok(());
        };
        Err(self.error(refusal, &Path::default()))
    }

    /// Runs every event up to and including `end`, and returns the top model's outputs.
    ///
    /// The clock is left at `end`, and that date is over. With `NEVER` it runs until nothing is
    /// scheduled, and the clock is left at the last event. After [`Cx::stop`](crate::Cx::stop) the
    /// clock stays at that date.
    ///
    /// # Errors
    /// If a model fails, or `end` is in the past.
    pub fn run_until(&mut self, end: Time) -> Result<Dated<M>, Error> {
        self.watched(&mut ()).run_until(end)
    }

    /// Runs every event before `end`, and leaves the clock at `end` with its events still to come,
    /// so that inputs can be injected at it.
    ///
    /// # Errors
    /// As [`run_until`](Self::run_until).
    pub fn run_before(&mut self, end: Time) -> Result<Dated<M>, Error> {
        self.watched(&mut ()).run_before(end)
    }

    /// As [`run_until`](Self::run_until), but gives each output to `sink` as it comes.
    ///
    /// # Errors
    /// As [`run_until`](Self::run_until).
    pub fn run_until_with(
        &mut self,
        end: Time,
        mut sink: impl FnMut(Time, Output<M>),
    ) -> Result<(), Error> {
        self.watched(&mut ()).run_until_with(end, |date, output| {
            sink(date, output);
            Ok(())
        })
    }

    /// As [`run_before`](Self::run_before), but gives each output to `sink` as it comes.
    ///
    /// # Errors
    /// As [`run_until`](Self::run_until).
    pub fn run_before_with(
        &mut self,
        end: Time,
        mut sink: impl FnMut(Time, Output<M>),
    ) -> Result<(), Error> {
        self.watched(&mut ()).run_before_with(end, |date, output| {
            sink(date, output);
            Ok(())
        })
    }

    /// Takes one step and returns the top model's outputs in it, or `None` if nothing is scheduled.
    ///
    /// # Errors
    /// If a model fails.
    pub fn step(&mut self) -> Result<Option<Dated<M>>, Error> {
        self.watched(&mut ()).step()
    }

    /// Changes the number of threads, as [`Settings::threads`] sets it. A restored simulation has one.
    pub fn set_threads(&mut self, threads: usize) {
        self.settings.threads = threads;
        self.crew = Crew::new(threads, self.settings.eager);
    }

    /// Runs under `monitor`: `sim.watched(&mut views).run_until(end)`.
    pub fn watched<'a>(&'a mut self, monitor: &'a mut dyn Monitor) -> Watched<'a, M> {
        Watched { simulation: self, monitor, pause: &root::UNPAUSED }
    }

    /// The clock's date.
    pub fn now(&self) -> Time {
        self.clock.now
    }

    /// The date of the next step, or `NEVER`.
    pub fn next_event(&self) -> Time {
        let next = self.top.next().min(self.inputs.next());
        if next == self.clock.now || self.signals.ledger.waiting() {
            self.clock.now
        } else if self.signals.stop {
            Time::NEVER
        } else {
            next
        }
    }

    /// Whether a model has called [`Cx::stop`](crate::Cx::stop).
    pub fn stopped(&self) -> bool {
        self.signals.stop
    }

    /// The running model, through which any part can be read: `sim.model().clerks[0].line`.
    pub fn model(&self) -> &M::State {
        &self.top
    }

    /// The running model, for code that does not know its type.
    pub fn part(&self) -> Part<'_> {
        self.judged_part(None)
    }

    /// The error that ended the simulation, if any.
    pub(crate) fn healthy(&self) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    pub(crate) fn judged_part<'a>(&'a self, judge: Option<&'a dyn Judge>) -> Part<'a> {
        Part::new(self.top.inspect().unwrap_or(&NoModel), self.clock.now, judge)
    }

    /// Between dates, replaces every date of the model and opens the date `now`.
    pub(crate) fn retime(&mut self, now: Time, replace: &mut Retime<'_>) {
        self.top.retime(replace);
        self.clock.open(now);
    }
}

impl<M: Model<State: Clone>> Clone for Simulation<M> {
    fn clone(&self) -> Self {
        Self {
            top: self.top.clone(),
            clock: self.clock.clone(),
            inputs: self.inputs.clone(),
            signals: self.signals.clone(),
            settings: self.settings.clone(),
            failure: self.failure.clone(),
            crew: self.crew.clone(),
        }
    }
}

impl<M: Model> fmt::Debug for Simulation<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Simulation");
        fields.field("now", &self.clock.now).field("model", &self.part()).finish_non_exhaustive()
    }
}
