//! How sure it is that a scenario meets the constraints.

use devs_runtime::Value;
use serde_json::{Value as Json, json};

use super::{Criteria, SearchRuns, measured};
use crate::studies::{Estimate, Estimator, Scenario};

/// What some runs of one scenario say of all the constraints.
pub(super) struct Standing {
    /// Whether each interval is on its right side, or one is on the wrong side; `None` if neither.
    pub(super) verdict: Option<bool>,
    /// The confidence that all hold. By Bonferroni's bound, it needs no independence.
    pub(super) chance: f64,
    /// The confidence that the worst of them does not hold.
    pub(super) against: f64,
    /// How far the intervals reach past their bounds, each as a share of its bound.
    pub(super) shortfall: f64,
    pub(super) do_means_hold: bool,
}

impl Standing {
    pub(super) fn new(
        criteria: &Criteria,
        scenario: &Scenario,
        parameters: &[Value],
        estimator: &mut Estimator,
    ) -> Self {
        let mut all = Self {
            verdict: Some(true),
            chance: 1.0,
            against: 0.0,
            shortfall: 0.0,
            do_means_hold: true,
        };
        for constraint in &criteria.constraints {
            let margin = constraint.margin.estimate(scenario, parameters, estimator);
            all.verdict = match (all.verdict, margin.is_positive(constraint.is_strict)) {
                (Some(false), _) | (_, Some(false)) => Some(false),
                (others, own) => others.and(own),
            };
            let against = 1.0 - margin.chance_positive(constraint.is_strict);
            (all.chance, all.against) = ((all.chance - against).max(0.0), all.against.max(against));
            all.do_means_hold &= against < 0.5;
            let bound =
                constraint.bound.value(&|metric| scenario.estimates[metric].mean, parameters).abs();
            let least = if margin.low.is_nan() { margin.mean } else { margin.low };
            all.shortfall += if least.is_nan() {
                f64::NAN
            } else {
                (-least).max(0.0) / if bound > 0.0 { bound } else { 1.0 }
            };
        }
        all
    }
}

/// What a search has left open.
#[derive(Clone, Debug)]
pub(crate) struct SearchDoubts {
    /// Whether the winner's means met the constraints in the search.
    pub(super) do_means_hold: bool,
    /// The least confidence, over all that were tried, that a scenario does not meet the constraints.
    pub(crate) against_all: f64,
    /// The places among those tried of scenarios that may be better than the winner, and may be feasible.
    pub(crate) rivals: Vec<usize>,
    /// How many that may be better were never tried. `None` if there are too many to list.
    pub(crate) untried: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Feasibility {
    /// Whether a scenario seemed to meet the constraints. If not, the winner is only the nearest.
    pub(crate) is_found: bool,
    pub(crate) verdict: Option<bool>,
    /// The confidence that the winner meets them all, from its runs on fresh seeds alone.
    pub(crate) chance: f64,
    /// By constraint, its measured side in those runs.
    pub(crate) sides: Vec<Estimate>,
    pub(crate) doubts: SearchDoubts,
}

impl Feasibility {
    pub(super) fn new(
        runs: &mut SearchRuns<'_>,
        confirmed: &Scenario,
        doubts: SearchDoubts,
    ) -> Self {
        let SearchRuns { experiment, criteria, estimator, .. } = runs;
        let parameters = criteria.parameters(experiment, &confirmed.levels).unwrap_or_default();
        let Standing { verdict, chance, .. } =
            Standing::new(criteria, confirmed, &parameters, estimator);
        let sides = criteria
            .constraints
            .iter()
            .map(|it| it.measured.estimate(confirmed, &parameters, estimator));
        let is_found = doubts.do_means_hold || verdict == Some(true);
        let is_ruled_out =
            !is_found && doubts.against_all >= 0.5 + experiment.plan.confidence() / 2.0;
        let verdict = if is_ruled_out { Some(false) } else { verdict };
        Self { is_found, verdict, chance, sides: sides.collect(), doubts }
    }

    /// Levels that miss the constraints are not left where a program would take them for the answer.
    pub(super) fn add_to(&self, best: &mut Json, criteria: &Criteria, scenario: u64) {
        if self.verdict == Some(false) || !self.is_found {
            best["nearest"] = best["factors"].take();
        }
        (best["feasible"], best["confidence"]) = (json!(self.verdict), json!(self.chance));
        let each = criteria.constraints.iter().zip(&self.sides);
        best["subject_to"] =
            each.map(|(it, side)| (it.text.clone(), measured(scenario, side))).collect();
    }
}
