//! How a simulation runs.

/// The options of a [`Simulation`](crate::Simulation). The default is Parallel DEVS with seed 0.
///
/// ```
/// use devs::prelude::*;
///
/// #[atomic]
/// #[derive(Debug)]
/// struct Fuse;
///
/// #[atomic]
/// impl Atomic for Fuse {
///     fn start(&mut self, cx: &mut Cx<Self>) -> Time { Time::from_secs_f64(cx.rng().random()) }
/// }
///
/// let blows = |seed| Simulation::with(Fuse, Settings::default().classic().seed(seed)).next_event();
/// assert_eq!(blows(1), blows(1));
/// assert_ne!(blows(1), blows(2));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Settings {
    pub(crate) classic: bool,
    pub(crate) seed: u64,
    pub(crate) max_steps_per_date: u64,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) threads: usize,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) spreading: Spreading,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) on_ranks: bool,
}

/// Which passes go to the threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Spreading {
    /// Those that have been timed as faster so.
    #[default]
    Timed,
    Always,
    Erratic,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            classic: false,
            seed: 0,
            max_steps_per_date: 20_000_000,
            threads: 1,
            spreading: Spreading::Timed,
            on_ranks: false,
        }
    }
}

impl Settings {
    /// Classic DEVS: one atomic fires in each step, chosen by `select`.
    pub fn classic(self) -> Self {
        Self { classic: true, ..self }
    }

    /// Whether these are the settings of Classic DEVS.
    #[must_use]
    pub fn is_classic(&self) -> bool {
        self.classic
    }

    /// The seed from which every atomic's random stream is derived.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Runs the large steps of collections on up to this many threads. The result is the same.
    ///
    /// Classic DEVS, a run whose events a monitor follows, and a build without the `threads`
    /// feature stay on one thread.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Uses the threads for every step, however small, so that a test is sure to.
    #[doc(hidden)]
    pub fn eager(self) -> Self {
        Self { spreading: Spreading::Always, ..self }
    }

    /// Uses the threads for some passes and not for others, as timing may, but the same in every run.
    #[doc(hidden)]
    pub fn erratic(self) -> Self {
        Self { spreading: Spreading::Erratic, ..self }
    }

    /// How many steps one date may take before it counts as a zero-delay cycle. The default is
    /// 20 million.
    pub fn max_steps_per_date(self, steps: u64) -> Self {
        Self { max_steps_per_date: steps, ..self }
    }
}
