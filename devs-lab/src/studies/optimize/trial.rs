//! A scenario in a search under constraints: before its runs, and after them.

use std::cmp::Ordering;

use devs_runtime::Value;

use super::SearchRuns;
use super::feasibility::Standing;
use super::search::Point;
use crate::studies::{Estimator, Scenario};

#[derive(Clone)]
pub(super) struct Candidate {
    /// Empty if the plan lists its scenarios.
    pub(super) point: Point,
    pub(super) levels: Vec<String>,
    pub(super) parameters: Vec<Value>,
    /// If it needs no run.
    pub(super) cost: Option<f64>,
}

impl Candidate {
    /// `None` if the levels alone rule it out.
    pub(super) fn new(runs: &SearchRuns<'_>, point: Point, levels: Vec<String>) -> Option<Self> {
        let criteria = runs.criteria;
        let parameters =
            criteria.parameters(runs.experiment, &levels).filter(|it| criteria.allow(it))?;
        let cost = || runs.sign() * criteria.objective.value(&|_| f64::NAN, &parameters);
        let cost = criteria.objective.is_known().then(cost);
        (!cost.is_some_and(f64::is_nan)).then_some(Self { point, levels, parameters, cost })
    }
}

pub(super) struct Trial {
    pub(super) candidate: Candidate,
    pub(super) scenario: Scenario,
    pub(super) cost: f64,
    /// `None` if a run failed, or too few gave a value.
    pub(super) standing: Option<Standing>,
}

impl Trial {
    pub(super) fn judge(&mut self, runs: &SearchRuns<'_>, estimator: &mut Estimator) {
        let (criteria, Self { candidate, scenario, cost, standing }) = (runs.criteria, self);
        let objective = criteria
            .objective
            .value(&|metric| scenario.estimates[metric].mean, &candidate.parameters);
        *cost = runs.sign() * objective;
        let mut all = criteria.constraints.iter().map(|it| &it.margin).chain([&criteria.objective]);
        let is_usable =
            scenario.failed == 0 && !cost.is_nan() && !all.any(|it| it.is_sparse(scenario));
        *standing = Some(Standing::new(criteria, scenario, &candidate.parameters, estimator))
            .filter(|standing| is_usable && !standing.shortfall.is_nan());
    }

    pub(super) fn verdict(&self) -> Option<bool> {
        self.standing.as_ref().map_or(Some(false), |standing| standing.verdict)
    }

    pub(super) fn order(&self, other: &Self) -> Ordering {
        let rank = |trial: &Self| match &trial.standing {
            Some(standing) if standing.verdict == Some(true) => (0, 0.0, trial.cost),
            Some(standing) if standing.do_means_hold => (1, standing.shortfall, trial.cost),
            Some(standing) => (2, standing.shortfall, trial.cost),
            None => (3, 0.0, 0.0),
        };
        rank(self).partial_cmp(&rank(other)).unwrap_or(Ordering::Equal)
    }
}
