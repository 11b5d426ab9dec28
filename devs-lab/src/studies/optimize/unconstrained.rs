//! The least cost, with the same number of runs for each scenario that is tried.

use std::collections::HashMap;

use super::search::{self, Objective, Point};
use super::{Ranking, SearchRuns};
use crate::error::{Error, Result};
use crate::studies::Scenario;
use crate::studies::plan::{Combination, PlannedScenario};

pub(super) fn search(runs: &mut SearchRuns<'_>) -> Result<Ranking> {
    let design = &runs.experiment.design;
    let (left, tried, costs) =
        (runs.criteria.goal.scenarios(design.replicas), Vec::new(), HashMap::new());
    let mut trials = Trials { runs, left, tried, costs, failure: None };
    if design.combination == Combination::Search {
        search::minimize(&mut trials, design.factors.len(), design.first_seed)?;
    } else {
        // Trying them all is the one search that cannot miss.
        trials.run((0..design.scenarios).map(|index| design.scenario(index)).collect())?;
    }
    let Trials { mut tried, failure, .. } = trials;
    failure.map_or(Ok(()), Err)?;
    // If every mean rests on few runs, one of them must win.
    tried.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(a.mean.total_cmp(&b.mean)));
    let best = tried.first().map_or(f64::MAX, |winner| winner.mean);
    let sparse = tried.iter().filter(|each| each.mean < best).count() as u64;
    let tried = tried.into_iter().map(|each| each.scenario).collect();
    Ok(Ranking { tried, has_winner: best < f64::MAX, sparse, spare: 0, doubts: None })
}

struct Priced {
    scenario: Scenario,
    /// The less the better. A scenario that fails even once cannot win.
    mean: f64,
    /// The same, unless most runs have no part in the mean. It is then no measure of its scenario.
    cost: f64,
}

struct Trials<'r, 'a> {
    runs: &'r mut SearchRuns<'a>,
    /// The scenarios that the budget still allows.
    left: u64,
    tried: Vec<Priced>,
    costs: HashMap<Vec<String>, f64>,
    failure: Option<Error>,
}

impl Trials<'_, '_> {
    fn run(&mut self, scenarios: Vec<PlannedScenario>) -> Result<()> {
        for scenario in self.runs.run(scenarios)? {
            let mean = self.runs.sign() * self.runs.objective(&scenario).mean;
            let is_void = scenario.failed > 0 || mean.is_nan();
            let mean = if is_void { f64::MAX } else { mean.clamp(f64::MIN, f64::MAX) };
            let is_sparse = self.runs.criteria.objective.is_sparse(&scenario);
            let cost =
                if is_sparse && !self.runs.campaign.is_first_version() { f64::MAX } else { mean };
            self.costs.insert(scenario.levels.to_vec(), cost);
            self.tried.push(Priced { scenario, mean, cost });
        }
        Ok(())
    }
}

impl Objective for Trials<'_, '_> {
    fn costs(&mut self, points: &[&Point]) -> Vec<f64> {
        let design = &self.runs.experiment.design;
        let asked: Vec<_> = points.iter().map(|point| design.levels_at(point)).collect();
        let mut new = Vec::new();
        for levels in &asked {
            if self.left > 0 && !self.costs.contains_key(levels) {
                self.costs.insert(levels.clone(), f64::MAX);
                self.left -= 1;
                new.push(design.scenario_at(levels.clone()));
            }
        }
        if !new.is_empty()
            && let Err(failure) = self.run(new)
        {
            self.failure = Some(failure);
            self.left = 0;
        }
        asked.iter().map(|levels| self.costs.get(levels).copied().unwrap_or(f64::MAX)).collect()
    }

    fn left(&self) -> u64 {
        self.left
    }
}
