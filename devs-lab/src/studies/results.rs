//! What a study returns.

use std::sync::Arc;

use super::comparison::Comparison;
use super::estimate::{Estimate, Estimator};
use super::job::{GroupKey, RunValues};
use super::metrics::GroupColumn;
use super::optimize::Feasibility;
use super::plan::MetricStyle;
use super::sums::Sums;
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
    pub(crate) groups: Vec<(GroupKey, Estimate)>,
    /// By metric, the value of a group that a run lacks. Empty if there are no groups.
    pub(crate) empty: Vec<f64>,
    /// By replica, for as long as the study needs them. One that failed is `None`.
    pub(crate) kept: Vec<Option<RunValues>>,
    pub(crate) comparison: Option<Box<Comparison>>,
}

#[derive(Debug)]
pub(crate) struct Names {
    pub(crate) factors: Vec<String>,
    /// Whether the factor `label` names each scenario.
    pub(crate) are_labelled: bool,
    pub(crate) metrics: Vec<String>,
    /// By metric, what a terminal calls it. For a default metric that is its formula.
    pub(crate) headings: Vec<String>,
    pub(crate) styles: Vec<MetricStyle>,
    pub(crate) groups: Vec<Vec<GroupColumn>>,
}

impl Names {
    pub(crate) fn has_groups(&self) -> bool {
        self.groups.iter().any(|columns| !columns.is_empty())
    }

    /// What a report calls a metric.
    pub(crate) fn label(&self, metric: usize) -> &str {
        self.styles[metric].label.as_ref().unwrap_or(&self.headings[metric])
    }
}

impl Scenario {
    pub(super) fn new(
        names: Arc<Names>,
        closed: Closed,
        empty: Vec<f64>,
        estimator: &mut Estimator,
    ) -> Self {
        let Closed { index, scenario, sums, estimates, .. } = closed;
        let (levels, runs, groups) =
            (scenario.levels, scenario.replicas, sums.groups(&empty, estimator));
        let Sums { failed, kept, .. } = sums;
        Self {
            index,
            names,
            levels,
            estimates,
            runs,
            failed,
            groups,
            empty,
            kept,
            comparison: None,
        }
    }

    /// Takes in further runs of the same levels. Both have kept theirs.
    pub(super) fn absorb(&mut self, more: Self, estimator: &mut Estimator) {
        let mut sums = Sums::new(self.estimates.len());
        for run in self.kept.drain(..).chain(more.kept) {
            sums.add(run.ok_or_else(String::new), true);
        }
        self.estimates = sums.whole.iter().map(|&sums| estimator.estimate(sums)).collect();
        self.groups = sums.groups(&self.empty, estimator);
        (self.runs, self.failed, self.kept) = (self.runs + more.runs, sums.failed, sums.kept);
    }

    /// `load = 0.5, servers = 2`.
    pub(crate) fn setting(&self) -> String {
        self.setting_of(0..self.levels.len())
    }

    /// The same, of some of the factors.
    pub(crate) fn setting_of(&self, factors: impl IntoIterator<Item = usize>) -> String {
        let level = |at: usize| format!("{} = {}", self.names.factors[at], self.levels[at]);
        factors.into_iter().map(level).collect::<Vec<_>>().join(", ")
    }

    fn metric(&self, name: &str) -> Option<usize> {
        self.names.metrics.iter().position(|own| own == name)
    }

    /// The level of a factor, as `--set` takes it.
    #[must_use]
    pub fn level(&self, factor: &str) -> Option<&str> {
        self.names.factors.iter().position(|name| name == factor).map(|at| &*self.levels[at])
    }

    /// The mean of a metric over the replicas, with its interval.
    #[must_use]
    pub fn estimate(&self, metric: &str) -> Option<Estimate> {
        Some(self.estimates[self.metric(metric)?])
    }

    /// The same for each group of a metric with `by`, after the group's labels.
    pub fn groups(&self, metric: &str) -> impl Iterator<Item = (&[String], Estimate)> {
        let metric = self.metric(metric);
        let own = self.groups.iter().filter(move |(key, _)| Some(key.metric) == metric);
        own.map(|(key, estimate)| (&key.labels[..], *estimate))
    }

    /// A metric less that of the scenario's [baseline](crate::Plan::baseline), paired replica by
    /// replica. `None` for a baseline itself, and for a scenario that has none.
    #[must_use]
    pub fn difference(&self, metric: &str) -> Option<Estimate> {
        Some(self.comparison.as_ref()?.estimates[self.metric(metric)?])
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
    /// The winner, measured again on seeds that the search never used. If no scenario meets the
    /// constraints, it is the nearest to doing so: see [`is_feasible`](Self::is_feasible).
    pub confirmed: Scenario,
    /// Every scenario that was tried, best first. Having been picked, the first looks better here
    /// than it is.
    pub tried: Vec<Scenario>,
    /// What was minimised or maximised, in the runs of `confirmed`.
    pub objective: Estimate,
    pub(crate) feasibility: Option<Feasibility>,
    /// How many runs there were in all.
    pub runs: u64,
    /// How many failed.
    pub failed: u64,
}

impl Optimum {
    /// Whether the winner meets the plan's constraints, at the plan's confidence. `None` is too
    /// close to tell.
    #[must_use]
    pub fn is_feasible(&self) -> Option<bool> {
        self.feasibility.as_ref().map_or(Some(true), |feasibility| feasibility.verdict)
    }
}
