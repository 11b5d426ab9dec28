//! What the function that builds a model can know of its run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use devs_runtime::Time;

use super::tables::TableLog;

/// The run that a model is being built for.
///
/// The function from parameters to a model may take this as its second argument. What it draws
/// from [`seed`](Self::seed) is then new in each replica of a study, and the same again when that
/// run is repeated alone.
///
/// ```
/// # use devs_lab::BuildContext;
/// # use devs_runtime::rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
/// fn plant(cells: usize, run: &BuildContext) -> Vec<bool> {
///     let mut rng = Xoshiro256PlusPlus::seed_from_u64(run.seed());
///     (0..cells).map(|_| rng.random_bool(0.7)).collect()
/// }
///
/// let run = BuildContext::default().with_seed(7);
/// assert_eq!(plant(100, &run), plant(100, &run));
/// assert_ne!(plant(100, &run), plant(100, &BuildContext::default()));
/// ```
#[derive(Debug)]
pub struct BuildContext {
    seed: u64,
    warmup: Time,
    until: Time,
    was_warmup_read: AtomicBool,
    was_until_read: AtomicBool,
    pub(crate) tables: Arc<TableLog>,
}

/// A run with the seed 0, no warm-up and no end, as `run` makes with no flags.
impl Default for BuildContext {
    fn default() -> Self {
        Self::new(0, Time::ZERO, Time::NEVER, Arc::default())
    }
}

impl BuildContext {
    /// The runs of a study share their `tables`.
    pub(crate) fn new(seed: u64, warmup: Time, until: Time, tables: Arc<TableLog>) -> Self {
        let (was_warmup_read, was_until_read) = Default::default();
        Self { seed, warmup, until, was_warmup_read, was_until_read, tables }
    }

    /// The run's seed: `--seed`, or that of the replica.
    #[must_use]
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The date from which the run is measured: `--warmup`, or the plan's `warmup`.
    #[must_use]
    pub fn warmup(&self) -> Time {
        self.was_warmup_read.store(true, Relaxed);
        self.warmup
    }

    /// The date at which the run ends, or [`Time::NEVER`] if none is given.
    #[must_use]
    pub fn until(&self) -> Time {
        self.was_until_read.store(true, Relaxed);
        self.until
    }

    /// The same with another seed, for building a model in a test.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The same with another warm-up.
    #[must_use]
    pub fn with_warmup(self, warmup: Time) -> Self {
        Self { warmup, ..self }
    }

    /// The same with another end.
    #[must_use]
    pub fn with_until(self, until: Time) -> Self {
        Self { until, ..self }
    }

    /// The warm-up and the end, as far as the model was built from them.
    pub(crate) fn dates_read(&self) -> [Option<Time>; 2] {
        [
            self.was_warmup_read().then_some(self.warmup),
            self.was_until_read.load(Relaxed).then_some(self.until),
        ]
    }

    pub(crate) fn was_warmup_read(&self) -> bool {
        self.was_warmup_read.load(Relaxed)
    }

    /// Whether there is a warm-up, and the model was built without a look at it.
    pub(crate) fn is_warmup_unread(&self) -> bool {
        self.warmup > Time::ZERO && !self.was_warmup_read()
    }
}
