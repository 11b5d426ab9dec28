//! The best scenario within a budget of runs.
//!
//! Each step of the search is a small sweep into the same tables. The search is deterministic, so
//! a resumed one asks for the same scenarios again, and finds them in the journal.

mod constrained;
mod criteria;
mod criterion;
mod feasibility;
mod neighbours;
mod search;
mod trial;
mod unconstrained;

use serde_json::{Value as Json, json};

pub(crate) use criteria::Criteria;
pub(crate) use feasibility::Feasibility;

use super::campaign::{Campaign, Tally};
use super::folder::BEST;
use super::plan::{Combination, PlannedScenario};
use super::{Estimate, Estimator, Experiment, Optimum, Scenario, StudyOptions, Workers};
use crate::error::{Error, Result};
use crate::formats::data::literal;

/// Above every replica of the search, so that the confirming seeds are fresh.
const FRESH_SEEDS: u64 = 1 << 32;

/// Makes the runs that a search asks for.
struct SearchRuns<'a> {
    experiment: &'a Experiment<'a>,
    criteria: &'a Criteria,
    campaign: Campaign<'a>,
    workers: &'a Workers,
    estimator: Estimator,
}

/// What a search has found.
struct Ranking {
    /// Best first.
    tried: Vec<Scenario>,
    /// Whether the first has values enough to win.
    has_winner: bool,
    /// How many had a better mean from too few runs.
    sparse: u64,
    /// Runs that the search did not need, and that may help to confirm its winner.
    spare: u64,
    doubts: Option<feasibility::SearchDoubts>,
}

impl SearchRuns<'_> {
    fn run(&mut self, scenarios: Vec<PlannedScenario>) -> Result<Vec<Scenario>> {
        let mut all = Vec::new();
        self.campaign.complete(scenarios.into_iter(), self.workers, &mut |done| all.push(done))?;
        Ok(all)
    }

    /// The objective, as the plan has it.
    fn objective(&mut self, scenario: &Scenario) -> Estimate {
        let parameters = self.criteria.parameters(self.experiment, &scenario.levels);
        match parameters {
            Some(values) => {
                self.criteria.objective.estimate(scenario, &values, &mut self.estimator)
            }
            None => self.estimator.estimate(Default::default()),
        }
    }

    /// What makes the objective a cost.
    fn sign(&self) -> f64 {
        if self.criteria.goal.maximize { -1.0 } else { 1.0 }
    }
}

pub(crate) fn optimize(
    experiment: &Experiment<'_>,
    options: &StudyOptions,
    workers: &Workers,
) -> Result<(Optimum, Tally)> {
    let criteria =
        experiment.criteria.as_ref().ok_or_else(|| Error::input("the plan has no goal"))?;
    let (design, goal) = (&experiment.design, criteria.goal);
    let left = goal.scenarios(design.replicas);
    if design.combination != Combination::Search && design.scenarios > left {
        let all = design.scenarios;
        return Err(Error::input(format_args!(
            "the plan has {all} scenarios, and a budget for {left}"
        )));
    }
    let campaign = Campaign::open(experiment, options, goal.budget)?;
    let estimator = Estimator::new(experiment.plan.confidence());
    let mut runs = SearchRuns { experiment, criteria, campaign, workers, estimator };
    let search =
        if criteria.is_constrained() { constrained::search } else { unconstrained::search };
    let Ranking { mut tried, has_winner, sparse, spare, doubts } = search(&mut runs)?;
    let Some(winner) = tried.first().filter(|_| has_winner) else {
        let cause =
            runs.campaign.finish(workers)?.first_failure.map(|(_, error)| format!(": {error}"));
        let cause = cause.unwrap_or_default();
        return Err(Error::model(match (tried.is_empty(), criteria.constraints.is_empty()) {
            (true, _) => "no scenario meets the constraints on the factors".into(),
            (_, true) => format!("no scenario gave a value of `{}`{cause}", criteria.name),
            _ => format!(
                "no scenario gave a value of `{}` and of each constraint{cause}",
                criteria.name
            ),
        }));
    };
    // A winner that took many runs to tell from its bound takes as many to confirm.
    let least = goal.confirming(design.replicas);
    let wanted = if goal.confirm.is_none() { winner.runs.saturating_mul(2) } else { 0 };
    let fresh = PlannedScenario {
        levels: winner.levels.clone(),
        first_seed: design.scenario_at(winner.levels.to_vec()).first_seed.wrapping_add(FRESH_SEEDS),
        replicas: least + u64::from(wanted.saturating_sub(least)).min(spare) as u32,
        is_profiled: options.profiled > 0,
    };
    let confirmed = runs.run(vec![fresh])?.remove(0);
    let (searched, objective) = (runs.objective(winner), runs.objective(&confirmed));
    let feasibility = doubts.map(|doubts| Feasibility::new(&mut runs, &confirmed, doubts));
    let levels = winner.levels.iter().map(|level| json!(literal::guess(level)));
    let levels: serde_json::Map<_, _> = winner.names.factors.iter().cloned().zip(levels).collect();
    let mut best = json!({
        "version": 1, "metric": criteria.name, "factors": levels,
        "search": measured(winner.index, &searched), "confirmed": measured(confirmed.index, &objective),
    });
    feasibility
        .iter()
        .for_each(|feasibility| feasibility.add_to(&mut best, criteria, confirmed.index));
    runs.campaign.put(BEST, &format!("{best:#}\n"))?;
    let tally = Tally { sparse, ..runs.campaign.finish(workers)? };
    tried.iter_mut().for_each(|scenario| scenario.kept = Vec::new());
    let (runs, failed) = (tally.runs, tally.failed);
    Ok((Optimum { confirmed, tried, objective, feasibility, runs, failed }, tally))
}

fn measured(scenario: u64, estimate: &Estimate) -> Json {
    json!({
        "scenario": scenario, "runs": estimate.runs, "mean": estimate.mean,
        "sd": estimate.deviation, "low": estimate.low, "high": estimate.high,
    })
}
