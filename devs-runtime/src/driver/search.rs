//! What a search needs of a driver besides steps: to start again, to look, and to compare states
//! while a date is under way.

use alloc::vec::Vec;

use super::Driver;
use super::Oracle;
use super::state_eq::{Marks, StateEq};
use crate::inspect::Part;
use crate::model::random::Seed;
use crate::simulator::signals::{OBSERVED, QUESTIONS};
use crate::{Error, Model, RandomStream, Settings, Simulation, Time};

/// A model that has yet to start, and can do so any number of times.
pub struct Unstarted<M: Model>(M::State);

impl<M: Model<State: Clone>> Unstarted<M> {
    /// Keeps `model`.
    pub fn new(model: M) -> Self {
        Self(model.into_state())
    }

    /// As [`Driver::start`], on a copy.
    pub fn start(&self, settings: Settings, oracle: &dyn Oracle) -> Driver<M> {
        Driver(Simulation::started(self.0.clone(), settings, Some(oracle)))
    }
}

impl<M: Model> Driver<M> {
    /// Looks at the model, whose observations put their comparisons to `oracle`.
    ///
    /// # Errors
    /// If an observation panics, which ends the run.
    pub fn read<T>(
        &mut self,
        oracle: &dyn Oracle,
        look: impl FnOnce(Part<'_>) -> T,
    ) -> Result<T, Error> {
        self.0.guarded(|simulation| Ok(look(simulation.part_under(Some(oracle)))))
    }

    /// Whether a request or an observation waits for its answer.
    pub fn has_questions(&self) -> bool {
        self.0.signals.any(QUESTIONS)
    }

    /// Whether an atomic has been observed at this date, and so must make no more transitions in it.
    pub fn has_observed(&self) -> bool {
        self.0.signals.any(OBSERVED)
    }

    /// Forgets what counts only until the date is over.
    pub fn close_date(&mut self) {
        self.0.signals.close_date();
    }

    /// Appends all that the rest of the date depends on besides the model's state: which atomics have
    /// been observed, and the order in which the waiting questions were asked.
    pub fn describe_date(&self, key: &mut Vec<u32>)
    where
        M::State: StateEq,
    {
        let (top, signals) = (&self.0.top, &self.0.signals);
        if signals.any(OBSERVED | QUESTIONS) {
            let mut marks = Marks::default();
            top.zip_leaves(top, &mut marks);
            let Marks(stamps, serials) = marks;
            let is_observed = |stamp: &u64| signals.pending.observer(*stamp).is_some();
            key.extend(stamps.iter().map(|stamp| u32::from(is_observed(stamp))));
            let rank = |serial| serials.iter().filter(|other| *other < serial).count() as u32;
            key.extend(serials.iter().map(rank));
        }
    }
}

/// A random stream for the driver's own use. It depends on the seed and on `name` alone.
#[must_use]
pub fn random_stream(settings: &Settings, name: &str) -> RandomStream {
    Seed::new(settings.seed).component(name).stream()
}

/// `error`, as it reads at another date.
#[must_use]
pub fn redated(error: &Error, date: Time) -> Error {
    Error::new(error.kind().clone(), error.path().into(), date)
}
