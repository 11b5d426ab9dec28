//! Every state of all runs of a model.
//!
//! A DEVS model has deadlines, not clocks. So a state has a zone over the dates of its pending events,
//! as a state class of a time Petri net has. A step picks the events that come first, and runs the
//! ordinary kernel on them; what it schedules gives the dates of the next zone.

// The dates of one state, and the steps from it.
mod decisions;
mod layout;
mod machine;
mod matrix;
mod moves;
mod stopwatch;

// The searches.
mod budget;
mod extremes;
mod leaves;
mod passes;
mod properties;
mod reach;
mod store;
mod timelock;
mod waiting;

// Their results.
mod dating;
mod report;
mod trace;
mod witness;

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

pub use budget::{Growth, Progress};
use devs_runtime::driver::{Steering, Unstarted};
use devs_runtime::inspect::{Monitor, Part};
use devs_runtime::{Error, Forkable, Input, Model, Output, Settings, Simulation, StateEq, Time};
use properties::{NamedProperty, SoughtState};
pub use report::{Conclusion, Failure, Mode, TimeBetween, Verification, VerifyError};
use stopwatch::OutputTest;
pub use trace::{Trace, TraceLine, TraceLineKind};
pub use witness::{Script, Witness};

type NamedTiming<'a, O> = (String, Box<OutputTest<'a, O>>, Box<OutputTest<'a, O>>);

/// Questions about all runs of a model, with every delay and choice that it leaves open.
///
/// A run has no end, so the model must have finitely many states. A property is judged wherever a
/// date can be over, as a view is.
///
/// ```
/// use devs::Advance;
/// use devs::prelude::*;
/// use devs::verify::Verifier;
///
/// /// Goes on and off, each after 1 to 3.
/// #[atomic]
/// #[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
/// struct Lamp { #[output] switch: bool, lit: bool }
///
/// #[atomic(forkable)]
/// impl Atomic for Lamp {
///     fn start(&mut self) -> Time { Time::ZERO }
///     fn output(&self, out: &mut Outputs<Self>) { out.send(LampOutput::Switch(!self.lit)) }
///     fn internal(&mut self) -> Advance {
///         self.lit = !self.lit;
///         Advance::within(Time::secs(1)..=Time::secs(3))
///     }
/// }
///
/// let goes_on = |output: &LampOutput| matches!(output, LampOutput::Switch(true));
/// let report = Verifier::new(Lamp::default())
///     .always("lit", |lamp| lamp.lit)
///     .never_rests("alive")
///     .time_between("period", goes_on, goes_on)
///     .run()?;
/// assert_eq!((report.holds("lit"), report.holds("alive")), (Some(false), Some(true)));
/// assert_eq!(report.trace("lit").unwrap().witness.end, Time::secs(1));
/// assert_eq!(report.time_between("period"), Some(Time::secs(2)..=Time::secs(6)));
/// # Ok::<(), devs::verify::VerifyError>(())
/// ```
#[must_use = "nothing is checked until `run` is called"]
pub struct Verifier<'a, M: Model> {
    model: Unstarted<M>,
    settings: Settings,
    any_order: bool,
    any_input_order: bool,
    inputs: Vec<(RangeInclusive<Time>, Input<M>)>,
    properties: Vec<NamedProperty<'a, M::State>>,
    timings: Vec<NamedTiming<'a, Output<M>>>,
    max_time: Duration,
    max_memory: usize,
    stop: Option<&'a AtomicBool>,
    on_progress: Option<Box<budget::OnProgress<'a>>>,
}

impl<'a, M: Model<State: Clone + StateEq> + Forkable> Verifier<'a, M> {
    /// No questions yet, in Parallel DEVS. Every atomic of `model` must be forkable, `Clone`, `Eq` and
    /// `Hash`.
    pub fn new(model: M) -> Self {
        Self {
            model: Unstarted::new(model),
            settings: Settings::default(),
            any_order: false,
            any_input_order: false,
            inputs: Vec::new(),
            properties: Vec::new(),
            timings: Vec::new(),
            max_time: Duration::MAX,
            max_memory: 2_000_000_000,
            stop: None,
            on_progress: None,
        }
    }

    /// Takes the mode, Parallel or Classic, from `settings`. Ties go as in a plain run.
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Classic DEVS with every order of the atomics that are imminent together, whatever `select`
    /// says. It proves nothing of a Parallel run.
    pub fn any_order(self) -> Self {
        Self { any_order: true, ..self }
    }

    /// As [`any_order`](Self::any_order), and with every order of the inputs that meet at a date too.
    pub fn any_input_order(self) -> Self {
        Self { any_input_order: true, ..self.any_order() }
    }

    /// Adds an input that arrives at one of `dates`. Inputs that meet at a date keep the order added.
    pub fn input(self, dates: RangeInclusive<Time>, input: Input<M>) -> Self {
        self.inputs([(dates, input)])
    }

    /// Adds several.
    pub fn inputs(
        mut self,
        inputs: impl IntoIterator<Item = (RangeInclusive<Time>, Input<M>)>,
    ) -> Self {
        self.inputs.extend(inputs);
        self
    }

    /// Asks whether `holds` is true of every state.
    pub fn always(
        self,
        name: impl Into<String>,
        holds: impl Fn(&M::State) -> bool + Send + Sync + 'a,
    ) -> Self {
        self.property(name, SoughtState::State(Box::new(move |state| !holds(state))), false)
    }

    /// Asks whether `holds` is true of some state.
    pub fn possibly(
        self,
        name: impl Into<String>,
        holds: impl Fn(&M::State) -> bool + Send + Sync + 'a,
    ) -> Self {
        self.property(name, SoughtState::State(Box::new(holds)), true)
    }

    /// As [`always`](Self::always), of what the `#[observe]` functions give. Those may compare the
    /// elapsed time, so it covers the dates between events too. When they first compare it with some
    /// limit, that call of `holds` is void and the search begins again.
    pub fn always_observed(
        self,
        name: impl Into<String>,
        holds: impl Fn(Part<'_>) -> bool + Send + Sync + 'a,
    ) -> Self {
        self.property(name, SoughtState::Observed(Box::new(move |top| !holds(top))), false)
    }

    /// As [`possibly`](Self::possibly), of what the `#[observe]` functions give.
    pub fn possibly_observed(
        self,
        name: impl Into<String>,
        holds: impl Fn(Part<'_>) -> bool + Send + Sync + 'a,
    ) -> Self {
        self.property(name, SoughtState::Observed(Box::new(holds)), true)
    }

    /// Asks whether something is always still to come: no run ends with nothing scheduled, or with
    /// `cx.stop()`.
    pub fn never_rests(self, name: impl Into<String>) -> Self {
        self.property(name, SoughtState::Rest, false)
    }

    /// Asks for the least and the greatest time from an output of the top model that `from` accepts to
    /// the next that `to` accepts.
    pub fn time_between(
        mut self,
        name: impl Into<String>,
        from: impl Fn(&Output<M>) -> bool + Send + Sync + 'a,
        to: impl Fn(&Output<M>) -> bool + Send + Sync + 'a,
    ) -> Self {
        self.timings.push((name.into(), Box::new(from), Box::new(to)));
        self
    }

    /// Stops after this time, and leaves open what is undecided. By default there is no limit.
    pub fn max_time(self, max_time: Duration) -> Self {
        Self { max_time, ..self }
    }

    /// The same for the memory, in bytes, which is estimated. The default is 2 GB.
    pub fn max_memory(self, max_memory: usize) -> Self {
        Self { max_memory, ..self }
    }

    /// The same once `flag` is set, as by a handler of Ctrl-C.
    pub fn stop_on(self, flag: &'a AtomicBool) -> Self {
        Self { stop: Some(flag), ..self }
    }

    /// Calls `tell` about once a second.
    pub fn on_progress(self, tell: impl Fn(&Progress) + Send + Sync + 'a) -> Self {
        Self { on_progress: Some(Box::new(tell)), ..self }
    }

    fn property(
        mut self,
        name: impl Into<String>,
        target: SoughtState<'a, M::State>,
        holds_if_found: bool,
    ) -> Self {
        self.properties.push(NamedProperty { name: name.into(), target, holds_if_found });
        self
    }

    /// Answers the questions. A failure of the model is one of the findings, and no error.
    ///
    /// # Errors
    /// If two questions have one name, an input's interval is empty, or a time is too long.
    pub fn run(&self) -> Result<Verification, VerifyError> {
        let is_bad = |(dates, _): &(RangeInclusive<Time>, _)| {
            dates.is_empty() || dates.end().ticks() > matrix::LONGEST
        };
        self.inputs
            .iter()
            .position(is_bad)
            .map_or(Ok(()), |input| Err(VerifyError::Interval(input)))?;
        let mut seen = std::collections::HashSet::new();
        let mut names = self
            .properties
            .iter()
            .map(|each| &each.name)
            .chain(self.timings.iter().map(|each| &each.0));
        names
            .find(|name| !seen.insert(*name))
            .map_or(Ok(()), |name| Err(VerifyError::DuplicateName(name.clone())))?;
        self.verify()
    }

    /// Runs the model as `witness` says, up to and including its end, while `monitor` follows it.
    /// `&mut ()` is no monitor.
    ///
    /// ```
    /// use devs::Advance;
    /// use devs::prelude::*;
    /// use devs::verify::Verifier;
    ///
    /// #[atomic]
    /// #[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
    /// struct Fuse { blown: bool }
    ///
    /// #[atomic(forkable)]
    /// impl Atomic for Fuse {
    ///     fn start(&mut self) -> Advance { Advance::within(Time::secs(5)..=Time::secs(9)) }
    ///
    ///     fn internal(&mut self) -> Time {
    ///         self.blown = true;
    ///         Time::NEVER
    ///     }
    /// }
    ///
    /// let verifier = Verifier::new(Fuse::default()).always("whole", |fuse| !fuse.blown);
    /// let report = verifier.run()?;
    /// let sim = verifier.replay(&report.trace("whole").unwrap().witness, &mut ())?;
    /// assert!(sim.model().blown && sim.now() == Time::secs(5));
    /// # Ok::<(), devs::BoxError>(())
    /// ```
    ///
    /// # Errors
    /// If the model fails, as it does on the witness of a [`Failure`], or the witness does not fit it.
    pub fn replay(
        &self,
        witness: &Witness,
        monitor: &mut dyn Monitor,
    ) -> Result<Simulation<M>, Error> {
        let (mut driver, script) = self.machine().begin_replay(witness)?;
        let sink = &mut |_, _| Ok(());
        driver.run_until(
            witness.end,
            Steering { monitor: Some(monitor), ..Steering::new(Some(&script), sink) },
        )?;
        if !script.is_spent() {
            return Err(driver.error(devs_runtime::ErrorKind::Refused(
                "the witness has decisions left that the model never made".into(),
            )));
        }
        Ok(driver.into_simulation())
    }
}

impl<M: Model> fmt::Debug for Verifier<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.properties.iter().map(|each| &each.name).collect();
        f.debug_struct("Verifier").field("properties", &names).finish_non_exhaustive()
    }
}
