//! What a study returns.

use std::sync::Arc;

use super::estimate::Estimate;
use super::tracker::Closed;

/// The summary of a sweep. The single runs are in `runs.csv`, in the study's folder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Results {
    /// In the order of the plan.
    pub scenarios: Vec<Scenario>,
    /// How many runs there were, those that failed included.
    pub runs: u64,
    /// How many failed.
    pub failed: u64,
}

/// One level of each factor, and what its replicas measured.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) index: u64,
    pub(crate) names: Arc<Names>,
    pub(crate) levels: Arc<[String]>,
    pub(crate) estimates: Vec<Estimate>,
    pub(crate) runs: u32,
    pub(crate) failed: u32,
}

#[derive(Debug)]
pub(crate) struct Names {
    pub(crate) factors: Vec<String>,
    pub(crate) metrics: Vec<String>,
}

impl Scenario {
    pub(super) fn new(names: Arc<Names>, closed: Closed) -> Self {
        let Closed { index, scenario, failed, estimates, .. } = closed;
        Self { index, names, levels: scenario.levels, estimates, runs: scenario.replicas, failed }
    }

    /// `load = 0.5, servers = 2`.
    pub(crate) fn setting(&self) -> String {
        let levels = self.names.factors.iter().zip(&*self.levels);
        levels.map(|(name, level)| format!("{name} = {level}")).collect::<Vec<_>>().join(", ")
    }

    /// The level of a factor, as `--set` takes it.
    #[must_use]
    pub fn level(&self, factor: &str) -> Option<&str> {
        self.names.factors.iter().position(|name| name == factor).map(|at| &*self.levels[at])
    }

    /// The mean of a metric over the replicas, with its interval.
    #[must_use]
    pub fn estimate(&self, metric: &str) -> Option<Estimate> {
        self.names.metrics.iter().position(|name| name == metric).map(|at| self.estimates[at])
    }

    /// How many replicas ran, those that failed included.
    #[must_use]
    pub fn runs(&self) -> u32 {
        self.runs
    }

    /// How many failed.
    #[must_use]
    pub fn failed(&self) -> u32 {
        self.failed
    }
}

/// What an optimisation found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Optimum {
    /// The winner, measured again on seeds that the search never used.
    pub confirmed: Scenario,
    /// Every scenario that was tried, best first. Having been picked, the first looks better here
    /// than it is.
    pub tried: Vec<Scenario>,
    /// The index of the metric that was optimised.
    pub(crate) metric: usize,
    /// How many runs there were in all.
    pub runs: u64,
    /// How many failed.
    pub failed: u64,
}
