//! Planning by simulation: which inputs, and when, bring a model to a goal soonest.
//!
//! The search clones a simulation and tries the alternatives in the order of their dates, so the
//! first course found is the soonest, and among those has the fewest inputs.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::hash::{DefaultHasher, Hasher};

use devs_runtime::{Error, Model, Ports, Simulation, StateEq, Time};

/// A search for the timed inputs that reach a goal soonest.
///
/// Inputs are tried at the start, and at each date at which the model has an event of its own. That
/// finds the soonest course if nothing is gained by acting between events. Where something is, as
/// when a button must be held, add dates with [`every`](Self::every).
///
/// The atomics must derive `Clone`, `PartialEq`, `Eq` and `Hash`, so that courses that lead to one
/// state merge. States whose random streams differ stay apart.
///
/// ```
/// # use devs::models::petri::*;
/// # use devs::models::planning::Planner;
/// # use devs::prelude::*;
/// let mut net = PetriNet::new();
/// let [walk, ride, home] = ["walk", "ride", "home"].map(|name| net.place(name, 0));
/// net.transition("walking", Time::mins(40)).takes(walk, 1).gives(home, 1);
/// net.transition("riding", Time::mins(15)).takes(ride, 1).gives(home, 1);
///
/// let planner = Planner::new([walk, ride].map(|place| PetriNetInput::Put((place, 1))));
/// let course = planner.soonest(&Simulation::new(net), |net| net.tokens(home) > 0)?;
/// assert_eq!(course.unwrap().reached, Time::mins(15));
/// # Ok::<(), devs::BoxError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Planner<I> {
    inputs: Vec<I>,
    horizon: Time,
    period: Time,
    max_at_once: usize,
    max_states: usize,
}

/// Inputs with their dates, and when they reach the goal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Course<I> {
    /// The inputs, ready to be injected in this order.
    pub inputs: Vec<(Time, I)>,
    /// The first date at whose end the goal holds.
    pub reached: Time,
}

/// A simulation, and the inputs that led to it as positions in the planner's list.
struct Prospect<M: Model> {
    simulation: Simulation<M>,
    given: Vec<(Time, usize)>,
}

impl<I: Clone> Planner<I> {
    /// A search among `inputs`, each of which may be given any number of times.
    pub fn new(inputs: impl IntoIterator<Item = I>) -> Self {
        let (inputs, never) = (inputs.into_iter().collect(), Time::NEVER);
        Self { inputs, horizon: never, period: never, max_at_once: 2, max_states: 100_000 }
    }

    /// Looks no further than `date`, which counts.
    pub fn until(self, date: Time) -> Self {
        Self { horizon: date, ..self }
    }

    /// Also tries inputs at each multiple of `period`.
    ///
    /// # Panics
    /// If `period` is zero.
    #[track_caller]
    pub fn every(self, period: Time) -> Self {
        assert!(period > Time::ZERO, "a period must be above zero");
        Self { period, ..self }
    }

    /// Gives up to `inputs` at one date, in place of two.
    pub fn max_at_once(self, inputs: usize) -> Self {
        Self { max_at_once: inputs, ..self }
    }

    /// Gives up after trying `states`, in place of 100,000.
    pub fn max_states(self, states: usize) -> Self {
        Self { max_states: states, ..self }
    }

    /// The soonest course from `start` to a state for which `goal` holds, or `None` if there is none
    /// up to the horizon. `start` is not changed, and its date must still be open to inputs.
    ///
    /// # Errors
    /// If the model fails on some course, or the search is too large.
    pub fn soonest<M>(
        &self,
        start: &Simulation<M>,
        goal: impl Fn(&M::State) -> bool,
    ) -> Result<Option<Course<I>>, PlanningError>
    where
        M: Model<State: Clone + StateEq, Ports: Ports<Input = I>>,
    {
        let first = Prospect { simulation: start.clone(), given: Vec::new() };
        let (mut agenda, mut tried) = (BTreeMap::from([(start.now(), vec![first])]), 0);
        while let Some((date, branches)) =
            agenda.pop_first().filter(|(date, _)| *date <= self.horizon)
        {
            let mut outcomes = Vec::new();
            let mut open = branches;
            for given in 0..=self.max_at_once {
                let mut longer = Vec::new();
                for mut branch in open {
                    if given < self.max_at_once {
                        tried += self.inputs.len();
                        longer.extend(self.with_one_more(&branch, date)?);
                    }
                    tried += usize::from(given == 0);
                    if tried > self.max_states {
                        return Err(PlanningError::TooManyStates(date));
                    }
                    branch.simulation.run_until_with(date, |_, _| {})?;
                    outcomes.push(branch);
                }
                open = longer;
                if open.is_empty() {
                    break;
                }
            }
            outcomes.sort_by_key(|branch| branch.given.len());
            for branch in distinct(outcomes) {
                if goal(branch.simulation.model()) {
                    let inputs =
                        branch.given.iter().map(|&(at, nth)| (at, self.inputs[nth].clone()));
                    return Ok(Some(Course { inputs: inputs.collect(), reached: date }));
                }
                let tick =
                    (date - date % self.period).checked_add(self.period).unwrap_or(Time::NEVER);
                let next = branch.simulation.next_event().min(tick);
                if !next.is_never() && !branch.simulation.stopped() {
                    agenda.entry(next).or_default().push(branch);
                }
            }
        }
        Ok(None)
    }

    fn with_one_more<M>(&self, branch: &Prospect<M>, date: Time) -> Result<Vec<Prospect<M>>, Error>
    where
        M: Model<State: Clone, Ports: Ports<Input = I>>,
    {
        let each = self.inputs.iter().enumerate().map(|(nth, input)| {
            let mut simulation = branch.simulation.clone();
            simulation.inject(date, input.clone())?;
            Ok(Prospect { simulation, given: [&branch.given[..], &[(date, nth)]].concat() })
        });
        each.collect()
    }
}

/// The first branch with each state.
fn distinct<M: Model<State: StateEq>>(branches: Vec<Prospect<M>>) -> Vec<Prospect<M>> {
    let (mut kept, mut by_digest) = (Vec::<Prospect<M>>::new(), HashMap::<u64, Vec<usize>>::new());
    for branch in branches {
        let (state, mut hasher) = (branch.simulation.model(), DefaultHasher::new());
        state.state_hash(&mut hasher);
        let alike = by_digest.entry(hasher.finish()).or_default();
        if !alike.iter().any(|&other| kept[other].simulation.model().state_eq(state)) {
            alike.push(kept.len());
            kept.push(branch);
        }
    }
    kept
}

/// Why a search has no answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum PlanningError {
    /// The model failed.
    Model(Error),
    /// The search gave up at this date, since it had seen [too many states](Planner::max_states).
    TooManyStates(Time),
}

impl fmt::Display for PlanningError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Model(error) => error.fmt(f),
            Self::TooManyStates(date) => write!(f, "the search had seen too many states by {date}"),
        }
    }
}

impl std::error::Error for PlanningError {}

impl From<Error> for PlanningError {
    fn from(error: Error) -> Self {
        Self::Model(error)
    }
}
