//! All that one run leaves open, and the oracle that replays it.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use devs_runtime::driver::{Delays, Oracle};
use devs_runtime::inspect::Part;
use devs_runtime::{BoxError, Path, Settings, Time};

use super::Mode;

/// How many steps of one date a replay may take beyond the witness.
const MOST_STEPS_BEYOND: u64 = 10_000;

/// One run of a model, as the decisions that make it. [`Verifier::replay`](super::Verifier::replay)
/// runs it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Witness {
    /// How ties go.
    pub mode: Mode,
    /// The date at which the run has shown what it is to.
    pub end: Time,
    /// How many steps that takes.
    pub steps: usize,
    /// The inputs that come, in order: each one's position among those added, and its date.
    pub inputs: Vec<(usize, Time)>,
    /// The delays, in the order drawn.
    pub delays: Vec<Time>,
    /// The choices, in the order made. A chance that comes true is 1.
    pub choices: Vec<usize>,
    /// In any order, the path of the atomic that fires in each step; empty for inputs and answers.
    pub order: Vec<String>,
}

impl Witness {
    /// The settings under which it runs.
    pub fn settings(&self) -> Settings {
        let steps = (self.steps as u64).saturating_add(MOST_STEPS_BEYOND);
        let settings = Settings::default().max_steps_per_date(steps);
        if self.mode == Mode::Parallel { settings } else { settings.classic() }
    }
}

/// Gives a model the decisions of a [`Witness`]. Once those are spent, each delay is the longest and
/// each choice the first, and `select` has the order. Copies share their place.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Script(Arc<ScriptState>);

#[derive(Debug)]
struct ScriptState {
    witness: Witness,
    order: OnceLock<Vec<Path>>,
    /// How many delays, choices and steps have been asked for.
    used: [AtomicUsize; 3],
}

impl Script {
    /// At its beginning.
    #[must_use]
    pub fn new(witness: Witness) -> Self {
        Self(Arc::new(ScriptState { witness, order: OnceLock::new(), used: Default::default() }))
    }

    /// Finds the atomics that it names in the model, once that has started.
    ///
    /// # Errors
    /// With a path that is no atomic's.
    pub fn bind(&self, top: Part<'_>) -> Result<(), &str> {
        let mut paths = HashMap::new();
        top.walk(|path, _| _ = paths.insert(path.to_string(), path.clone()));
        let order = self.0.witness.order.iter().map(|path| paths.get(path).cloned().ok_or(&**path));
        order.collect::<Result<_, _>>().map(|order| _ = self.0.order.set(order))
    }

    /// Whether the model has asked for every decision.
    #[must_use]
    pub fn is_spent(&self) -> bool {
        let Witness { delays, choices, order, .. } = &self.0.witness;
        let counts = [delays.len(), choices.len(), order.len()];
        self.0.used.iter().zip(counts).all(|(used, count)| used.load(Ordering::Relaxed) >= count)
    }

    fn next<'a, T>(&self, kind: usize, list: &'a [T]) -> Option<&'a T> {
        list.get(self.0.used[kind].fetch_add(1, Ordering::Relaxed))
    }
}

impl Oracle for Script {
    fn first(&self) -> Option<&Path> {
        self.next(2, self.0.order.get()?)
    }

    fn delay(&self, Delays { least, most, .. }: Delays) -> Result<Time, BoxError> {
        match self.next(0, &self.0.witness.delays) {
            Some(delay) if (least..=most).contains(delay) && !delay.is_never() => Ok(*delay),
            Some(delay) => Err(format!(
                "the witness has the delay {delay}, and the model draws one from {least} to {most}"
            )
            .into()),
            None if most.is_never() => Ok(least.max(Time::secs(1))),
            None => Ok(most),
        }
    }

    fn choose(&self, options: usize) -> Result<usize, BoxError> {
        match self.next(1, &self.0.witness.choices).copied().unwrap_or(0) {
            choice if choice < options => Ok(choice),
            choice => Err(format!(
                "the witness has the choice {choice}, and the model has {options} options"
            )
            .into()),
        }
    }
}
