//! A simulation without its type, for programs that learn of the model only as they run.

mod kept;
pub(crate) mod message;
mod typed;
mod watched;

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::string::ToString;
use alloc::vec;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt;

pub use message::{DynMessage, DynOutput};
use serde::Serialize;
use serde::de::DeserializeOwned;
pub use typed::DynOptions;
use typed::{Erased, OTHER_TYPE};
pub use watched::DynWatched;

use crate::driver::Oracle;
use crate::inspect::{Monitor, Part};
use crate::simulation::run::UNPAUSED;
use crate::view::View;
use crate::{Error, ErrorKind, Input, Model, Output, Simulation, Time, Value};

/// A [`Simulation`] of any model, whose ports and observations go by name and whose payloads are
/// [`Value`]s. It owns the model, and `'m` is `'static` unless the model itself borrows something.
///
/// ```
/// use devs::prelude::*;
/// use devs::{DynOptions, DynSimulation, Value};
///
/// #[atomic]
/// #[derive(Debug, Default, serde::Serialize, serde::Deserialize)]
/// struct Till { #[input] pay: u32, #[output] total: u32, sum: u32 }
///
/// #[atomic]
/// impl Atomic for Till {
///     fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
///         bag.for_each(|TillInput::Pay(amount)| self.sum += amount);
///         cx.send(TillOutput::Total(self.sum));
///         Next::Keep
///     }
///
///     #[observe]
///     fn sum(&self) -> u32 { self.sum }
/// }
///
/// let typed = Simulation::new(Till::default());
/// let mut sim = DynSimulation::with(typed, DynOptions::default().storable());
/// assert_eq!(sim.part().description().inputs[0].name, "pay");
///
/// let empty = sim.save()?;
/// sim.inject(Time::secs(1), "pay", Value::Int(5))?;
/// assert_eq!(sim.run_until(Time::secs(2))?[0].value, Value::Int(5));
/// sim.restore(&empty)?;
/// assert_eq!(sim.observe("sum")?, [("sum".into(), Value::Int(0))]);
/// # Ok::<(), devs::Error>(())
/// ```
pub struct DynSimulation<'m>(Box<dyn Erased<'m>>, Option<Box<dyn Oracle + Send>>);

impl<'m> DynSimulation<'m> {
    /// `simulation`, to be run and observed.
    pub fn new<M: Model + 'm>(simulation: Simulation<M>) -> Self
    where
        Input<M>: DeserializeOwned + 'static,
        Output<M>: Serialize,
    {
        Self::with(simulation, DynOptions::default())
    }

    /// The same, and to be saved or cloned as well if `options` say how.
    pub fn with<M: Model + 'm>(simulation: Simulation<M>, options: DynOptions<M>) -> Self
    where
        Input<M>: DeserializeOwned + 'static,
        Output<M>: Serialize,
    {
        Self(Box::new((simulation, options)), None)
    }

    /// Has `oracle` decide the delays, choices and orders from now on, as when a witness is replayed.
    /// It is neither saved nor copied.
    #[doc(hidden)]
    pub fn steer(&mut self, oracle: impl Oracle + Send + 'static) {
        self.1 = Some(Box::new(oracle));
    }

    /// The running model. Its [`description`](Part::description) has the ports and the observations,
    /// and its [`components`](Part::components) theirs.
    #[must_use]
    pub fn part(&self) -> Part<'_> {
        self.0.part()
    }

    /// See [`Simulation::now`].
    #[must_use]
    pub fn now(&self) -> Time {
        self.0.now()
    }

    /// See [`Simulation::next_event`].
    #[must_use]
    pub fn next_event(&self) -> Time {
        self.0.next_event()
    }

    /// See [`Simulation::stopped`].
    #[must_use]
    pub fn stopped(&self) -> bool {
        self.0.stopped()
    }

    /// See [`Simulation::set_threads`].
    pub fn set_threads(&mut self, threads: usize) {
        self.0.set_threads(threads);
    }

    /// See [`Simulation::set_max_steps_per_date`].
    pub fn set_max_steps_per_date(&mut self, steps: u64) {
        self.0.set_max_steps_per_date(steps);
    }

    /// Has `payload` reach the input `port` at `date`. A port that carries `()` takes [`Value::Empty`].
    ///
    /// # Errors
    /// As [`Simulation::inject`]; also if there is no such port, or the payload does not fit it.
    /// Nothing has then changed.
    pub fn inject(&mut self, date: Time, port: &str, payload: Value) -> Result<(), Error> {
        let injected = self.0.inject(date, &Value::Record(vec![(port.into(), payload)]));
        injected.unwrap_or_else(|cause| {
            let inputs = self.part().description().inputs;
            Err(self.refuse(match inputs.iter().find(|known| known.name == port) {
                Some(known) => format!("the input `{port}` takes a `{}`: {cause}", known.payload),
                None => {
                    let names: Vec<_> =
                        inputs.iter().map(|known| format!("`{}`", known.name)).collect();
                    format!(
                        "there is no input `{port}`; the model has {}",
                        if names.is_empty() { "none".into() } else { names.join(", ") }
                    )
                }
            }))
        })
    }

    /// Injects a copy of `input`, which is of the model's own enum of inputs.
    ///
    /// # Errors
    /// As [`Simulation::inject`]; also if it is of another type.
    #[doc(hidden)]
    pub fn inject_any(&mut self, date: Time, input: &dyn Any) -> Result<(), Error> {
        self.0.inject_any(date, input).unwrap_or_else(|| Err(self.refuse(OTHER_TYPE)))
    }

    /// See [`Simulation::run_until`].
    ///
    /// # Errors
    /// As there.
    pub fn run_until(&mut self, end: Time) -> Result<Vec<DynOutput>, Error> {
        let mut outputs = Vec::new();
        self.watched(&mut ()).run_until_with(end, collect(&mut outputs)).map(|()| outputs)
    }

    /// See [`Simulation::run_before`].
    ///
    /// # Errors
    /// As there.
    pub fn run_before(&mut self, end: Time) -> Result<Vec<DynOutput>, Error> {
        let mut outputs = Vec::new();
        self.watched(&mut ()).run_before_with(end, collect(&mut outputs)).map(|()| outputs)
    }

    /// Runs to the end of the next step in which the output `port` sends, or any output if it is
    /// `None`; if none does by `end`, it runs to there. Gives all the outputs on the way. The date is
    /// not over then, so a controller can answer at once.
    ///
    /// With the oven of [`Simulation`]:
    ///
    /// ```
    #[doc = include_str!("../simulation/oven.txt")]
    /// use devs::{DynSimulation, Value};
    ///
    /// let mut sim = DynSimulation::new(Simulation::new(Oven::default()));
    /// for _ in 0..3 {
    ///     sim.inject(sim.now(), "bake", Value::Time(Time::mins(20)))?;
    ///     sim.run_to_output(Some("done"), Time::NEVER)?;
    /// }
    /// assert_eq!(sim.now(), Time::hours(1));
    /// # Ok::<(), devs::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`run_until`](Self::run_until); also if there is no such port.
    pub fn run_to_output(
        &mut self,
        port: Option<&str>,
        end: Time,
    ) -> Result<Vec<DynOutput>, Error> {
        let mut outputs = Vec::new();
        self.watched(&mut ()).run_to_output_with(port, end, collect(&mut outputs)).map(|_| outputs)
    }

    /// See [`Simulation::step`].
    ///
    /// # Errors
    /// As there.
    pub fn step(&mut self) -> Result<Option<Vec<DynOutput>>, Error> {
        let mut outputs = Vec::new();
        let stepped = self.watched(&mut ()).step_with(collect(&mut outputs))?;
        Ok(stepped.then_some(outputs))
    }

    /// Runs under `monitor`, and streams the outputs.
    pub fn watched<'a>(&'a mut self, monitor: &'a mut dyn Monitor) -> DynWatched<'a, 'm> {
        let oracle = self.1.as_deref().map(|oracle| oracle as _);
        DynWatched { simulation: &mut *self.0, monitor, pause: &UNPAUSED, oracle }
    }

    /// Calls the `#[observe]` functions at `path`, such as `clerks[*].waiting`, and gives each one's
    /// own path and value. A model that is absent gives none.
    ///
    /// # Errors
    /// If the path matches nothing, or a function panics.
    pub fn observe(&mut self, path: &str) -> Result<Vec<(String, Value)>, Error> {
        let (view, mut values) = (View::new(path).map_err(|error| self.refuse(error))?, Vec::new());
        self.0.read(&mut |top| {
            view.owners().visit(top, |owner, part| {
                let dot = if owner.segments().is_empty() { "" } else { "." };
                let value = part.observe(view.observation());
                values.extend(
                    value.map(|value| (format!("{owner}{dot}{}", view.observation()), value)),
                );
            });
        })?;
        if values.is_empty() {
            view.check(self.part()).map_err(|error| self.refuse(error))?;
        }
        Ok(values)
    }

    /// The whole simulation, in a format that has a version and knows the shape of each state.
    ///
    /// # Errors
    /// If it is not [`storable`](DynOptions::storable), or has failed.
    pub fn save(&self) -> Result<Vec<u8>, Error> {
        let saved = self.0.save().ok_or_else(|| self.refuse(NOT_STORABLE))?;
        saved.map_err(|cause| self.refuse(format_args!("the state cannot be saved: {cause}")))
    }

    /// Becomes the simulation that was saved. Only the number of threads stays.
    ///
    /// # Errors
    /// If it is not [`storable`](DynOptions::storable), or the bytes are not of this model's types.
    /// Nothing has then changed.
    pub fn restore(&mut self, saved: &[u8]) -> Result<(), Error> {
        let restored = self.0.restore(saved).ok_or_else(|| self.refuse(NOT_STORABLE))?;
        restored.map_err(|cause| {
            self.refuse(format_args!("the saved state does not fit this model's types: {cause}"))
        })
    }

    /// Checks that the state as it is can be saved and read back. One that has failed passes.
    ///
    /// # Errors
    /// If it cannot.
    pub fn check_storable(&self) -> Result<(), Error> {
        let checked = self.0.round_trip().ok_or_else(|| self.refuse(NOT_STORABLE))?;
        checked.map_err(|cause| {
            self.refuse(format_args!("the state could not be saved and read back: {cause}"))
        })
    }

    /// A copy that goes on by itself.
    ///
    /// # Errors
    /// If it is not [`cloneable`](DynOptions::cloneable).
    pub fn try_clone(&self) -> Result<Self, Error> {
        let refusal = "the model cannot be copied: derive `Clone` on every atomic";
        self.0.duplicate().map(|copy| Self(copy, None)).ok_or_else(|| self.refuse(refusal))
    }

    fn refuse(&self, cause: impl fmt::Display) -> Error {
        self.0.error(ErrorKind::Refused(cause.to_string()))
    }
}

const NOT_STORABLE: &str =
    "the model cannot be saved: its states and inputs need serde's `Serialize` and `Deserialize`";

fn collect(
    outputs: &mut Vec<DynOutput>,
) -> impl FnMut(Time, DynMessage<'_>) -> Result<(), crate::BoxError> {
    |date, message| {
        outputs.push(DynOutput { date, port: message.port(), value: message.value()? });
        Ok(())
    }
}

impl fmt::Debug for DynSimulation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("DynSimulation");
        fields.field("now", &self.now()).field("model", &self.part()).finish_non_exhaustive()
    }
}
