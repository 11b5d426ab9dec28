//! Running a model.

mod errors;
mod halves;
pub(crate) mod inputs;
pub(crate) mod run;
pub(crate) mod settings;
mod stretch;
mod watched;

use alloc::vec::Vec;
use core::fmt;

pub use halves::HalfStep;
use inputs::Inputs;
use run::Clock;
pub use settings::Settings;
pub use watched::Watched;

use crate::driver::Oracle;
use crate::inspect::hooks::NoModel;
use crate::inspect::{Monitor, Part};
use crate::model::random::Seed;
#[cfg(feature = "std")]
use crate::parallel::pool::ThreadPool;
use crate::simulator::protocol::{Input, Model, Output, Simulator};
use crate::simulator::signals::{QUESTIONS, STOP, Signals};
use crate::simulator::step::Step;
use crate::{Error, ErrorKind, Path, Time};

/// Outputs with their dates.
type Dated<M> = Vec<(Time, Output<M>)>;

/// A model, its clock and the inputs that wait for it.
///
/// Once a model has failed, every later call that runs or injects returns the same error. If every
/// atomic is `Clone`, so is the simulation: clone it to try a what-if. Likewise it has serde's
/// traits if every atomic and every input has them.
///
/// The examples of its methods use this oven too.
///
/// ```
/// use devs::prelude::*;
///
/// /// Bakes a tray for the time that it is told, and then says how many it has done.
/// #[atomic]
/// #[derive(Clone, Debug, Default)]
/// struct Oven { #[input] bake: Time, #[output] done: u32, trays: u32 }
///
/// #[atomic]
/// impl Atomic for Oven {
///     fn external(&mut self, bag: Bag<Self>) -> Next {
///         bag.last().map_or(Next::Keep, |OvenInput::Bake(time)| Next::After(time))
///     }
///
///     fn output(&self, out: &mut Outputs<Self>) { out.send(OvenOutput::Done(self.trays + 1)) }
///
///     fn internal(&mut self) -> Time {
///         self.trays += 1;
///         Time::NEVER
///     }
///
///     #[observe]
///     fn trays(&self) -> u32 { self.trays }
/// }
///
/// let mut sim = Simulation::new(Oven::default());
/// sim.inject(Time::ZERO, OvenInput::Bake(Time::mins(20)))?;
///
/// let mut what_if = sim.clone();
/// what_if.inject(Time::mins(5), OvenInput::Bake(Time::mins(30)))?;
/// assert_eq!(sim.run_until(Time::NEVER)?[0].0, Time::mins(20));
/// assert_eq!(what_if.run_until(Time::NEVER)?[0].0, Time::mins(35));
/// # Ok::<(), devs::Error>(())
/// ```
pub struct Simulation<M: Model> {
    pub(crate) top: M::State,
    pub(crate) clock: Clock,
    pub(crate) inputs: Inputs<Input<M>>,
    pub(crate) signals: Signals,
    pub(crate) settings: Settings,
    pub(crate) failure: Option<Error>,
    #[cfg(feature = "std")]
    pub(crate) pool: Option<ThreadPool>,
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
        Self::started(model.into_state(), settings, None)
    }

    pub(crate) fn started(top: M::State, settings: Settings, oracle: Option<&dyn Oracle>) -> Self {
        let mut simulation = Self {
            top,
            #[cfg(feature = "std")]
            pool: ThreadPool::new(settings.threads, settings.spreading),
            clock: Clock::default(),
            inputs: Inputs::new(),
            signals: Signals::default(),
            settings,
            failure: None,
        };
        // The constructors cannot fail, so an error waits in `failure` for the first call that can.
        let _ = simulation.guarded(|this| {
            let (classic, signals) = (this.settings.classic, &mut this.signals);
            let mut step = Step { classic, oracle, ..Step::alone(Time::ZERO, signals) };
            this.top.start(&mut step, Seed::new(this.settings.seed));
            this.signals.take_fault().map_or(Ok(()), Err)
        });
        simulation
    }

    /// Has `input` reach the top model at `date`. Inputs of one date keep the order injected.
    ///
    /// ```
    #[doc = include_str!("oven.txt")]
    /// let mut sim = Simulation::new(Oven::default());
    /// sim.inject(Time::mins(5), OvenInput::Bake(Time::mins(20)))?;
    /// assert_eq!(sim.next_event(), Time::mins(5));
    ///
    /// sim.run_until(Time::mins(10))?;
    /// let late = sim.inject(Time::mins(7), OvenInput::Bake(Time::mins(1)));
    /// assert!(late.unwrap_err().is_refusal());
    /// # Ok::<(), devs::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `date` is in the past, is the clock's date when that is over, or is `NEVER`.
    pub fn inject(&mut self, date: Time, input: Input<M>) -> Result<(), Error> {
        self.healthy()?;
        if let Some(refusal) = self.refusal_of(date) {
            return Err(self.error(refusal, &Path::default()));
        }
        self.inputs.push(date, input);
        Ok(())
    }

    /// Why nothing can reach the model at `date`.
    fn refusal_of(&self, date: Time) -> Option<ErrorKind> {
        match date {
            _ if date < self.clock.now => Some(ErrorKind::InThePast(date)),
            _ if date == self.clock.now && self.clock.closed => Some(ErrorKind::DateClosed),
            _ => date.is_never().then_some(ErrorKind::InputAtNever),
        }
    }

    /// Runs every event up to and including `end`, and returns the top model's outputs.
    ///
    /// The clock is left at `end`, and that date is over. With `NEVER` it runs until nothing is
    /// scheduled, and the clock is left at the last event. After [`Cx::stop`](crate::Cx::stop) the
    /// clock stays at that date.
    ///
    /// ```
    #[doc = include_str!("oven.txt")]
    /// let mut sim = Simulation::new(Oven::default());
    /// sim.inject(Time::ZERO, OvenInput::Bake(Time::mins(20)))?;
    /// assert!(sim.run_until(Time::mins(10))?.is_empty());
    ///
    /// let outputs = sim.run_until(Time::hours(1))?;
    /// assert!(matches!(outputs[..], [(date, OvenOutput::Done(1))] if date == Time::mins(20)));
    /// assert_eq!(sim.now(), Time::hours(1));
    /// # Ok::<(), devs::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a model fails, or `end` is in the past.
    pub fn run_until(&mut self, end: Time) -> Result<Dated<M>, Error> {
        self.watched(&mut ()).run_until(end)
    }

    /// Runs every event before `end`, and leaves the clock at `end` with its events still to come,
    /// so that inputs can be injected at it.
    ///
    /// ```
    #[doc = include_str!("oven.txt")]
    /// let mut sim = Simulation::new(Oven::default());
    /// sim.inject(Time::ZERO, OvenInput::Bake(Time::mins(20)))?;
    /// assert!(sim.run_before(Time::mins(20))?.is_empty());
    ///
    /// // The next tray goes in just as the first comes out.
    /// sim.inject(sim.now(), OvenInput::Bake(Time::mins(20)))?;
    /// assert_eq!(sim.run_until(Time::mins(40))?.len(), 2);
    /// # Ok::<(), devs::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`run_until`](Self::run_until).
    pub fn run_before(&mut self, end: Time) -> Result<Dated<M>, Error> {
        self.watched(&mut ()).run_before(end)
    }

    /// As [`run_until`](Self::run_until), but gives each output to `sink` as it comes.
    ///
    /// ```
    #[doc = include_str!("oven.txt")]
    /// let mut sim = Simulation::new(Oven::default());
    /// sim.inject(Time::ZERO, OvenInput::Bake(Time::mins(20)))?;
    ///
    /// let mut lines = Vec::new();
    /// sim.run_until_with(Time::NEVER, |date, output| lines.push(format!("{date} {output:?}")))?;
    /// assert_eq!(lines, ["1200 Done(1)"]);
    /// # Ok::<(), devs::Error>(())
    /// ```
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
    /// ```
    #[doc = include_str!("oven.txt")]
    /// let mut sim = Simulation::new(Oven::default());
    /// sim.inject(Time::ZERO, OvenInput::Bake(Time::mins(20)))?;
    ///
    /// let mut dates = Vec::new();
    /// while sim.step()?.is_some() {
    ///     dates.push(sim.now());
    /// }
    /// assert_eq!(dates, [Time::ZERO, Time::mins(20)]);
    /// # Ok::<(), devs::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a model fails.
    pub fn step(&mut self) -> Result<Option<Dated<M>>, Error> {
        self.watched(&mut ()).step()
    }

    /// Changes the number of threads, as [`Settings::threads`] sets it. A restored simulation has one.
    pub fn set_threads(&mut self, threads: usize) {
        self.settings.threads = threads;
        #[cfg(feature = "std")]
        {
            self.pool = ThreadPool::new(threads, self.settings.spreading);
        }
    }

    /// Changes the limit that [`Settings::max_steps_per_date`] sets.
    pub fn set_max_steps_per_date(&mut self, steps: u64) {
        self.settings.max_steps_per_date = steps;
    }

    /// Runs under `monitor`: `sim.watched(&mut views).run_until(end)`.
    ///
    /// ```
    #[doc = include_str!("oven.txt")]
    /// let mut sim = Simulation::new(Oven::default());
    /// sim.inject(Time::ZERO, OvenInput::Bake(Time::mins(20)))?;
    ///
    /// let mut trays = Vec::new();
    /// let mut views = Views::new([View::new("trays")?], |it| Ok(trays.push(it.value.as_f64())));
    /// sim.watched(&mut views).run_until(Time::NEVER)?;
    /// assert_eq!(trays, [Some(0.0), Some(1.0)]);
    /// # Ok::<(), devs::BoxError>(())
    /// ```
    pub fn watched<'a>(&'a mut self, monitor: &'a mut dyn Monitor) -> Watched<'a, M> {
        Watched { simulation: self, monitor, pause: &run::UNPAUSED }
    }

    /// The clock's date.
    pub fn now(&self) -> Time {
        self.clock.now
    }

    /// The date of the next step, or `NEVER`.
    pub fn next_event(&self) -> Time {
        let next = self.top.next().min(self.inputs.next());
        if next == self.clock.now || self.signals.any(QUESTIONS) {
            self.clock.now
        } else if self.stopped() {
            Time::NEVER
        } else {
            next
        }
    }

    /// Whether a model has called [`Cx::stop`](crate::Cx::stop).
    pub fn stopped(&self) -> bool {
        self.signals.any(STOP)
    }

    /// The running model, through which any part can be read: `sim.model().clerks[0].line`.
    ///
    /// ```
    #[doc = include_str!("oven.txt")]
    /// let mut sim = Simulation::new(Oven::default());
    /// sim.inject(Time::ZERO, OvenInput::Bake(Time::mins(20)))?;
    /// sim.run_until(Time::NEVER)?;
    /// assert_eq!(sim.model().trays, 1);
    /// # Ok::<(), devs::Error>(())
    /// ```
    pub fn model(&self) -> &M::State {
        &self.top
    }

    /// The running model, for code that does not know its type.
    ///
    /// ```
    #[doc = include_str!("oven.txt")]
    /// let sim = Simulation::new(Oven::default());
    /// assert_eq!(sim.part().description().inputs[0].name, "bake");
    /// assert_eq!(sim.part().observe("trays"), Some(devs::Value::Int(0)));
    /// ```
    pub fn part(&self) -> Part<'_> {
        self.part_under(None)
    }

    pub(crate) fn part_under<'a>(&'a self, oracle: Option<&'a dyn Oracle>) -> Part<'a> {
        Part::new(self.top.inspect().unwrap_or(&NoModel), self.clock.now, &self.signals, oracle)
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
            #[cfg(feature = "std")]
            pool: self.pool.clone(),
        }
    }
}

impl<M: Model> fmt::Debug for Simulation<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Simulation");
        fields.field("now", &self.clock.now).field("model", &self.part()).finish_non_exhaustive()
    }
}
