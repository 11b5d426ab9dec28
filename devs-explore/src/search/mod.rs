//! Running a model on uncertain inputs.

mod branch;
mod exhaustive;
mod frontier;
mod recorder;
mod sample;
mod split;

use std::collections::HashMap;
use std::hash::Hasher;
use std::ops::RangeInclusive;

use devs_runtime::driver::{Driver, Oracle};
use devs_runtime::inspect::Part;
use devs_runtime::view::View;
use devs_runtime::{Forkable, Message, Model, Output, Ports, Settings, StateEq, Time};

use branch::Clocks;
use exhaustive::{Halt, Limits, Search};
use frontier::StateComparison;
use recorder::Recorder;

use super::graph::Graph;
use super::{Exploration, ExploreError, Measurement};

/// A model whose states can be compared, so that branches with the same future merge.
///
/// That is one whose atomics are all `Eq + Hash`, and that has no [`Dynamic`](devs_runtime::Dynamic) part.
#[diagnostic::on_unimplemented(
    message = "the states of `{Self}` cannot be compared, so its branches cannot merge",
    label = "some part of this model is not `Eq + Hash`, or is `Dynamic`",
    note = "derive `PartialEq`, `Eq` and `Hash` on every atomic, or call `explore_unmerged`"
)]
pub trait Mergeable: Model {
    #[doc(hidden)]
    fn same(ours: &Self::State, theirs: &Self::State) -> bool;
    #[doc(hidden)]
    fn digest(state: &Self::State, hasher: &mut dyn Hasher);
}

#[diagnostic::do_not_recommend]
impl<M: Model<State: StateEq>> Mergeable for M {
    fn same(ours: &M::State, theirs: &M::State) -> bool {
        ours.state_eq(theirs)
    }

    fn digest(state: &M::State, hasher: &mut dyn Hasher) {
        state.state_hash(hasher);
    }
}

/// A model that [`Explorer::explore`] takes: it is [`Forkable`] and [`Mergeable`], and its running form
/// is `Clone`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be explored: some atomic is not forkable, or cannot be cloned and compared",
    label = "each atomic needs `#[atomic(forkable)]` on its `impl`, and `#[derive(Clone, PartialEq, Eq, Hash)]`",
    note = "`explore_unmerged` needs no comparison, allows `Dynamic` parts, and names each atomic that is not forkable; `sample` takes any model"
)]
pub trait Explorable: Model<State: Clone> + Forkable + Mergeable {}

#[diagnostic::do_not_recommend]
impl<M: Model<State: Clone> + Forkable + Mergeable> Explorable for M {}

/// Refuses a delay or a choice that is drawn at the start.
struct NoDraws;

impl Oracle for NoDraws {}

type Explored<M> = Result<Exploration<Output<M>>, ExploreError<Output<M>>>;

/// Inputs of type `I` with uncertain dates, and what to watch while a model takes them.
///
/// ```
/// use devs::explore::Explorer;
/// use devs::prelude::*;
///
/// /// Gives a point for an answer within 3.
/// #[atomic]
/// #[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
/// struct Quiz { #[input] answer: (), #[output] point: () }
///
/// #[atomic(forkable)]
/// impl Atomic for Quiz {
///     fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
///         if cx.elapsed() <= Time::secs(3) {
///             cx.send(QuizOutput::Point);
///         }
///         Next::Keep
///     }
/// }
///
/// let exploration = Explorer::until(Time::NEVER)
///     .input(Time::secs(2)..=Time::secs(5), QuizInput::Answer)
///     .explore(Quiz::default())?;
/// assert_eq!(exploration.histories().count(), 2);
/// assert_eq!(exploration.dates_of(|_| true), Some(Time::secs(2)..=Time::secs(3)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing runs until `explore` or `sample` is called"]
pub struct Explorer<I> {
    inputs: Vec<(RangeInclusive<Time>, I)>,
    until: Time,
    settings: Settings,
    views: Vec<String>,
    states: bool,
    limits: Limits,
}

impl<I: Message> Explorer<I> {
    /// No inputs yet, for a run that includes the events at `until`. With `NEVER` each history runs
    /// until nothing is scheduled.
    pub fn until(until: Time) -> Self {
        let (settings, limits) = Default::default();
        Self { inputs: Vec::new(), until, settings, views: Vec::new(), states: false, limits }
    }

    /// Adds an input that arrives at one of `dates`. Inputs that meet at a date keep the order added.
    pub fn input(self, dates: RangeInclusive<Time>, input: I) -> Self {
        self.inputs([(dates, input)])
    }

    /// Adds several.
    pub fn inputs(mut self, inputs: impl IntoIterator<Item = (RangeInclusive<Time>, I)>) -> Self {
        self.inputs.extend(inputs);
        self
    }

    /// Watches the `#[observe]` functions at `path`, such as `clerks[*].waiting`.
    pub fn view(mut self, path: impl Into<String>) -> Self {
        self.views.push(path.into());
        self
    }

    /// Keeps the model's `Debug` text after each date, for the histories to give.
    pub fn keep_states(self) -> Self {
        Self { states: true, ..self }
    }

    /// Sets the mode, and the other options of a simulation.
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// How many branches may be live at once, each with a copy of the model. The default is 10,000.
    pub fn max_branches(mut self, branches: usize) -> Self {
        self.limits.branches = branches;
        self
    }

    /// How many steps the results may hold, each one date of one branch. The default is a million.
    pub fn max_steps(mut self, steps: usize) -> Self {
        self.limits.steps = steps;
        self
    }

    /// The inputs, in the order added and under the names that the results give them.
    #[must_use]
    pub fn measurements(&self) -> Vec<Measurement> {
        let mut numbers = HashMap::new();
        let measure = |(index, (dates, input)): (usize, &(RangeInclusive<Time>, I))| {
            let (port, earliest, latest) = (input.port(), *dates.start(), *dates.end());
            let number = *numbers.entry(port).and_modify(|number| *number += 1).or_insert(1);
            Measurement { index, port, number, earliest, latest }
        };
        self.inputs.iter().enumerate().map(measure).collect()
    }

    /// Finds every history of `model`, and merges the branches whose futures are the same.
    ///
    /// # Errors
    /// If an interval or a view is refused, the model fails in some history, or a limit is reached.
    pub fn explore<M>(&self, model: M) -> Explored<M>
    where
        M: Explorable<Ports: Ports<Input = I>>,
    {
        self.search(model, Some(StateComparison { same: M::same, digest: M::digest }))
    }

    /// As [`explore`](Self::explore), for a model whose states cannot be compared. Each history
    /// keeps a branch of its own, so their number multiplies with every ambiguity.
    ///
    /// # Errors
    /// As [`explore`](Self::explore).
    pub fn explore_unmerged<M>(&self, model: M) -> Explored<M>
    where
        M: Model<Ports: Ports<Input = I>, State: Clone> + Forkable,
    {
        self.search(model, None)
    }

    /// Runs any model, forkable or not, on `count` choices of the input dates, and at least one.
    /// The result is **not exhaustive**.
    ///
    /// The first choice is the midpoints. In the others each date is one of its interval's ends
    /// half of the time, and else uniform. The seed of the settings picks them, and is the model's
    /// own in every run, so that a witness replays.
    ///
    /// # Errors
    /// As [`explore`](Self::explore).
    pub fn sample<M>(&self, count: usize, build: impl FnMut() -> M) -> Explored<M>
    where
        M: Model<Ports: Ports<Input = I>>,
    {
        sample::run(self, count.max(1), build)
    }

    fn search<M>(&self, model: M, comparison: Option<StateComparison<M::State>>) -> Explored<M>
    where
        M: Model<Ports: Ports<Input = I>, State: Clone>,
    {
        let start = Driver::start(model, self.settings.clone(), Some(&NoDraws));
        let (mut clocks, mut until, mut limits) = (Clocks::default(), self.until, self.limits);
        let mut reached = None;
        loop {
            let mut recorder = self.recorder(until, start.part())?;
            recorder
                .graph
                .order_equal_inputs(|one, other| self.inputs[one].1.is_same(&self.inputs[other].1));
            let search = Search::new(&self.inputs, recorder, comparison, limits, &clocks);
            let (limit, date) = match (search.run(start.clone()), reached) {
                (Ok(exploration), None) => return Ok(exploration),
                (Ok(partial), Some((limit, date))) => {
                    return Err(ExploreError::Limit {
                        limit,
                        date,
                        partial: Some(Box::new(partial)),
                    });
                }
                (Err(Halt::Failed(error, witness)), _) => {
                    return Err(ExploreError::Model { error, witness });
                }
                (Err(Halt::MissingClock), _) => {
                    clocks.learn();
                    continue;
                }
                (Err(Halt::Limit(limit, date)), None) => (limit, date),
                (Err(Halt::Limit(_, sooner)), Some((limit, _))) => (limit, sooner.min(until)),
            };
            // Another search ends every history just before that date. Ending them takes some room.
            let Ok(before) = date.checked_sub(Time::TICK) else {
                return Err(ExploreError::Limit { limit, date, partial: None });
            };
            (reached, until, limits) = (Some((limit, date)), before, self.limits.relaxed());
        }
    }

    fn recorder<O>(&self, until: Time, top: Part<'_>) -> Result<Recorder<O>, ExploreError<O>> {
        let measurements = self.measurements();
        let is_bad =
            |input: &&Measurement| input.latest < input.earliest || input.latest.is_never();
        if let Some(&bad) = measurements.iter().find(is_bad) {
            return Err(ExploreError::Interval(bad));
        }
        let view = |path: &String| View::new(path).and_then(|view| view.check(top).map(|()| view));
        let views: Result<_, _> = self.views.iter().map(view).collect();
        let graph = Graph::new(measurements, until);
        Ok(Recorder::new(graph, views.map_err(ExploreError::View)?, self.states))
    }
}
