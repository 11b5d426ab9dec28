//! The best scenario within a budget of runs.
//!
//! Each step of the search is a small sweep into the same tables. The search is deterministic, so
//! a resumed one asks for the same scenarios again, and finds them in the journal.

use std::collections::HashMap;

use serde_json::json;

use super::campaign::{Campaign, Tally};
use super::folder::BEST;
use super::search::{self, Objective, Point};
use super::{Experiment, Optimum, Scenario, StudyOptions, Workers};
use crate::error::{Error, Result};
use crate::formats::data::literal;
use crate::studies::plan::{self, Combination};

/// Above every replica of the search, so that the confirming seeds are fresh.
const FRESH_SEEDS: u64 = 1 << 32;

pub(crate) fn optimize(
    experiment: &Experiment<'_>,
    options: &StudyOptions,
    workers: &Workers,
) -> Result<(Optimum, Tally)> {
    let (metric, goal) = experiment.goal.ok_or_else(|| Error::input("the plan has no goal"))?;
    let design = &experiment.design;
    let confirm = goal.confirming(design.replicas);
    let left = goal.scenarios(design.replicas);
    if design.combination != Combination::Search && design.scenarios > left {
        let all = design.scenarios;
        return Err(Error::input(format_args!(
            "the plan has {all} scenarios, and a budget for {left}"
        )));
    }
    let campaign = Campaign::open(experiment, options, goal.budget)?;
    let sign = if goal.maximize { -1.0 } else { 1.0 };
    let (tried, costs) = Default::default();
    let mut trials =
        Trials { experiment, campaign, workers, metric, sign, left, tried, costs, failure: None };

    if design.combination == Combination::Search {
        search::minimize(&mut trials, design.factors.len(), design.first_seed)
            .map_err(|error| Error::model(error).at("the optimiser failed"))?;
    } else {
        // Trying them all is the one search that cannot miss.
        trials.run((0..design.scenarios).map(|index| design.scenario(index)).collect())?;
    }
    if let Some(failure) = trials.failure.take() {
        return Err(failure);
    }

    let mut tried = std::mem::take(&mut trials.tried);
    // If every mean rests on few runs, one of them must win.
    tried.sort_by(|a, b| {
        trials.cost(a).total_cmp(&trials.cost(b)).then(trials.mean(a).total_cmp(&trials.mean(b)))
    });
    let Some(winner) = tried.first().filter(|best| trials.mean(best) < f64::MAX) else {
        let cause = trials.campaign.finish()?.first_failure.map(|(_, error)| format!(": {error}"));
        let name = &experiment.names.metrics[metric];
        let cause = cause.unwrap_or_default();
        return Err(Error::model(format_args!("no scenario gave a value of `{name}`{cause}")));
    };
    let first_seed =
        design.scenario_at(winner.levels.to_vec()).first_seed.wrapping_add(FRESH_SEEDS);
    trials.run(vec![plan::PlannedScenario {
        levels: winner.levels.clone(),
        first_seed,
        replicas: confirm,
    }])?;
    let confirmed = trials.tried.remove(0);
    trials.campaign.put(BEST, &best(winner, &confirmed, metric))?;
    let sparse = tried.iter().filter(|each| trials.mean(each) < trials.mean(winner)).count() as u64;
    let tally = Tally { sparse, ..trials.campaign.finish()? };
    Ok((Optimum { confirmed, tried, metric, runs: tally.runs, failed: tally.failed }, tally))
}

fn best(winner: &Scenario, confirmed: &Scenario, metric: usize) -> String {
    let measured = |scenario: &Scenario| {
        let estimate = scenario.estimates[metric];
        json!({
            "scenario": scenario.index, "runs": estimate.runs, "mean": estimate.mean,
            "sd": estimate.deviation, "low": estimate.low, "high": estimate.high,
        })
    };
    let levels = winner.levels.iter().map(|level| json!(literal::guess(level)));
    let levels: serde_json::Map<_, _> = winner.names.factors.iter().cloned().zip(levels).collect();
    let best = json!({
        "version": 1, "metric": winner.names.metrics[metric], "factors": levels,
        "search": measured(winner), "confirmed": measured(confirmed),
    });
    format!("{best:#}\n")
}

struct Trials<'a> {
    experiment: &'a Experiment<'a>,
    campaign: Campaign<'a>,
    workers: &'a Workers,
    metric: usize,
    sign: f64,
    /// The scenarios that the budget still allows.
    left: u64,
    tried: Vec<Scenario>,
    costs: HashMap<Vec<String>, f64>,
    failure: Option<Error>,
}

impl Trials<'_> {
    fn run(&mut self, scenarios: Vec<plan::PlannedScenario>) -> Result<()> {
        self.campaign
            .complete(scenarios.into_iter(), self.workers, &mut |done| self.tried.push(done))
    }

    /// A mean that most runs have no part in is no measure of its scenario.
    fn cost(&self, scenario: &Scenario) -> f64 {
        let is_sparse = scenario.estimates[self.metric].runs < scenario.runs.div_ceil(2);
        if is_sparse && !self.campaign.is_first_version() { f64::MAX } else { self.mean(scenario) }
    }

    /// The less the better. A scenario that fails even once cannot win.
    fn mean(&self, scenario: &Scenario) -> f64 {
        let cost = self.sign * scenario.estimates[self.metric].mean;
        if scenario.failed > 0 || cost.is_nan() { f64::MAX } else { cost.clamp(f64::MIN, f64::MAX) }
    }
}

impl Objective for Trials<'_> {
    fn costs(&mut self, points: &[&Point]) -> Vec<f64> {
        let design = &self.experiment.design;
        let levels = |point: &&Point| -> Vec<String> {
            design.factors.iter().zip(*point).map(|(factor, &x)| factor.levels.at(x)).collect()
        };
        let asked: Vec<_> = points.iter().map(levels).collect();
        let mut new = Vec::new();
        for levels in &asked {
            if self.left > 0 && !self.costs.contains_key(levels) {
                self.costs.insert(levels.clone(), f64::MAX);
                self.left -= 1;
                new.push(design.scenario_at(levels.clone()));
            }
        }
        let known = self.tried.len();
        if !new.is_empty()
            && let Err(failure) = self.run(new)
        {
            self.failure = Some(failure);
            self.left = 0;
        }
        for scenario in &self.tried[known..] {
            self.costs.insert(scenario.levels.to_vec(), self.cost(scenario));
        }
        asked.iter().map(|levels| self.costs.get(levels).copied().unwrap_or(f64::MAX)).collect()
    }

    fn left(&self) -> u64 {
        self.left
    }
}
