//! The least cost under constraints, with the runs spent where the answer is in doubt.
//!
//! The leader is the cheapest scenario that clearly meets the constraints, or else the nearest to
//! doing so. A pattern search tries scenarios around it. Those that might beat it get more runs until
//! that is settled, and what is left of the budget goes on those that were never tried. A scenario whose
//! cost is known without a run, and is no better than a feasible leader's, is not run at all.

use std::cmp::Ordering;
use std::collections::HashSet;

use super::feasibility::SearchDoubts;
use super::neighbours::LevelGrid;
use super::search::{self, Objective, Point};
use super::trial::{Candidate, Trial};
use super::{Ranking, SearchRuns};
use crate::error::{Error, Result};
use crate::studies::Estimator;
use crate::studies::plan::{Combination, PlannedScenario};

/// How many scenarios run before the search looks again. It does not depend on the cores, since the
/// results may not.
const BATCH: usize = 4;
/// The search looks at a scenario many times, so its intervals miss this many times less than the plan's.
const CAUTION: f64 = 5.0;
/// A leader is believed once it has this many times the first runs, or is all but certain.
const PROOF: u32 = 4;
const FIRST_STEP: f64 = 0.25;

struct ConstrainedSearch<'r, 'a> {
    runs: &'r mut SearchRuns<'a>,
    estimator: Estimator,
    /// The runs that the budget still allows, and those of them that the swarm must leave.
    left: u64,
    reserved: u64,
    trials: Vec<Trial>,
    tried: HashSet<Vec<String>>,
    failure: Option<Error>,
}

pub(super) fn search(runs: &mut SearchRuns<'_>) -> Result<Ranking> {
    let (design, goal) = (&runs.experiment.design, runs.criteria.goal);
    let confidence = runs.experiment.plan.confidence();
    let left = goal.budget - u64::from(goal.confirming(design.replicas));
    let estimator = Estimator::new(1.0 - (1.0 - confidence) / CAUTION);
    let (trials, tried) = Default::default();
    let mut search =
        ConstrainedSearch { runs, estimator, left, reserved: 0, trials, tried, failure: None };

    let (grid, is_listed) = (LevelGrid::new(design), design.combination != Combination::Search);
    let (points, is_whole) =
        if is_listed { (Vec::new(), true) } else { grid.cover(design.first_seed) };
    let listed = (0..design.scenarios)
        .filter(|_| is_listed)
        .map(|at| (Vec::new(), design.scenario(at).levels.to_vec()));
    let listed = listed.filter_map(|(point, levels)| Candidate::new(search.runs, point, levels));
    let mut all: Vec<_> = listed.chain(search.candidates(points)).collect();
    all.sort_by(|a, b| a.cost.partial_cmp(&b.cost).unwrap_or(Ordering::Equal));
    if is_listed {
        while search.try_some(all.iter())? {}
    } else {
        search.begin()?;
    }
    search.refine(&grid, &all, if is_listed { 0.0 } else { FIRST_STEP })?;

    // The last look is the only one that counts, so it has the plan's own confidence.
    search.estimator = Estimator::new(confidence);
    (0..search.trials.len()).for_each(|at| search.judge(at));
    search.trials.sort_by(Trial::order);
    let bar = search.bar();
    let untried = is_whole.then(|| all.iter().filter(|it| search.is_open(it, bar)).count());
    let standings = || search.trials.iter().filter_map(|trial| trial.standing.as_ref());
    let (has_winner, do_means_hold) =
        (standings().next().is_some(), standings().next().is_some_and(|it| it.do_means_hold));
    let against_all = standings().map(|it| it.against).fold(1.0, f64::min);
    let rivals =
        (1..search.trials.len()).filter(|&at| search.chance_to_beat(at, 0).is_some()).collect();
    let doubts = Some(SearchDoubts { do_means_hold, against_all, rivals, untried });
    let tried = search.trials.into_iter().map(|trial| trial.scenario).collect();
    Ok(Ranking { tried, has_winner, sparse: 0, spare: search.left, doubts })
}

impl ConstrainedSearch<'_, '_> {
    fn replicas(&self) -> u64 {
        self.runs.experiment.design.replicas.into()
    }

    fn candidates(&self, points: Vec<Point>) -> Vec<Candidate> {
        let design = &self.runs.experiment.design;
        points
            .into_iter()
            .filter_map(|point| Candidate::new(self.runs, point.clone(), design.levels_at(&point)))
            .collect()
    }

    fn leader(&self) -> Option<usize> {
        let usable = (0..self.trials.len()).filter(|&at| self.trials[at].standing.is_some());
        usable.min_by(|&a, &b| self.trials[a].order(&self.trials[b]))
    }

    /// The cost to beat.
    fn bar(&self) -> Option<f64> {
        self.leader()
            .map(|at| &self.trials[at])
            .filter(|it| it.verdict() == Some(true))
            .map(|it| it.cost)
    }

    /// Whether it is yet to be tried, and might win.
    fn is_open(&self, candidate: &Candidate, bar: Option<f64>) -> bool {
        candidate.cost.zip(bar).is_none_or(|(cost, bar)| cost < bar)
            && !self.tried.contains(&candidate.levels)
    }

    /// Tries a batch of the first that are open, and tells whether there were any.
    fn try_some<'c>(&mut self, candidates: impl Iterator<Item = &'c Candidate>) -> Result<bool> {
        let (bar, mut batch) = (self.bar(), Vec::new());
        for candidate in candidates {
            if batch.len() == BATCH || self.left < self.reserved + self.replicas() {
                break;
            }
            if self.is_open(candidate, bar) {
                self.left -= self.replicas();
                self.tried.insert(candidate.levels.clone());
                batch.push(candidate.clone());
            }
        }
        if batch.is_empty() {
            return Ok(false);
        }
        let design = &self.runs.experiment.design;
        let done = self
            .runs
            .run(batch.iter().map(|it| design.scenario_at(it.levels.clone())).collect())?;
        for (candidate, scenario) in batch.into_iter().zip(done) {
            self.trials.push(Trial { candidate, scenario, cost: f64::NAN, standing: None });
            self.judge(self.trials.len() - 1);
        }
        Ok(true)
    }

    fn judge(&mut self, at: usize) {
        self.trials[at].judge(self.runs, &mut self.estimator);
    }

    /// Looks for a place to start: the middle, the two far corners, and then a swarm with a small
    /// share of the budget.
    fn begin(&mut self) -> Result<()> {
        let design = &self.runs.experiment.design;
        let factors = design.factors.len();
        let first = self.candidates([0.5, 1.0, 0.0].map(|x| vec![x; factors]).into());
        let reserved = self.left - self.left / 5;
        first.iter().try_for_each(|one| self.try_some([one].into_iter()).map(drop))?;
        self.reserved = reserved;
        search::minimize(self, factors, design.first_seed)?;
        self.reserved = 0;
        self.failure.take().map_or(Ok(()), Err)
    }

    /// Spends the rest of the budget, unless the answer is settled first. `all` are by rising cost.
    fn refine(&mut self, grid: &LevelGrid, all: &[Candidate], first_step: f64) -> Result<()> {
        let (for_doubts, mut step) = (self.left / 4, first_step);
        loop {
            let (leader, may_try) = (self.leader(), self.left >= self.replicas());
            let is_coarse = step > grid.coarse() / 2.0 && may_try && self.left > for_doubts;
            let has_run = if !is_coarse && self.settle_some()? {
                true
            } else if let Some(centre) = leader.filter(|_| step > grid.finest() / 2.0 && may_try) {
                let around =
                    self.candidates(grid.around(&self.trials[centre].candidate.point, step));
                if !self.try_some(around.iter())? {
                    step /= 2.0;
                }
                continue;
            } else {
                // The dearest of those that would win is the likeliest to be feasible.
                self.try_some(all.iter().rev())?
            };
            if !has_run {
                return Ok(());
            }
            if self.leader() != leader {
                step = first_step.min((4.0 * step).max(2.0 * grid.coarse()));
            }
        }
    }

    /// How likely the trial `at` is to be feasible and better than the leader, unless it is clear that
    /// it is not. Of the leader itself, how likely it is to be feasible, unless that is clear.
    fn chance_to_beat(&mut self, at: usize, leader: usize) -> Option<f64> {
        let (own, best) = (&self.trials[at], &self.trials[leader]);
        let feasible = own.standing.as_ref().filter(|it| it.verdict != Some(false))?.chance;
        if best.verdict() != Some(true) {
            return Some(feasible);
        }
        let objective = &self.runs.criteria.objective;
        if at == leader || objective.is_known() {
            return (own.cost < best.cost).then_some(feasible);
        }
        let [ours, theirs] =
            [own, best].map(|it| objective.by_run(&it.scenario, &it.candidate.parameters));
        let gains =
            ours.iter().zip(theirs).map(|(ours, theirs)| self.runs.sign() * (theirs - ours));
        let gain = self.estimator.estimate(gains.collect());
        (gain.is_positive(true) != Some(false)).then(|| feasible * gain.chance_positive(true))
    }

    /// Gives more runs to the scenarios that have the best chance for the runs that they have had, and
    /// tells whether any were in doubt.
    fn settle_some(&mut self) -> Result<bool> {
        let Some(leader) = self.leader().filter(|_| self.left > 0) else { return Ok(false) };
        let mut doubtful = Vec::new();
        for at in 0..self.trials.len() {
            let runs = f64::from(self.trials[at].scenario.runs);
            doubtful.extend(self.chance_to_beat(at, leader).map(|chance| (chance / runs, at)));
        }
        let Trial { scenario, standing, .. } = &self.trials[leader];
        let may_be_lucky =
            standing.as_ref().is_some_and(|it| it.verdict == Some(true) && it.chance < 0.9999);
        if may_be_lucky && scenario.runs < PROOF * self.runs.experiment.design.replicas {
            doubtful.push((1.0 / f64::from(scenario.runs), leader));
        }
        doubtful.sort_by(|a, b| b.0.total_cmp(&a.0));
        let Some(&(most, first)) = doubtful.first() else { return Ok(false) };
        let mut chosen: Vec<_> =
            doubtful.iter().take(BATCH).filter(|it| it.0 >= most / 2.0).map(|it| it.1).collect();
        // Only the runs that both have can be paired.
        let lags = self.trials[leader].scenario.runs <= self.trials[first].scenario.runs;
        if lags && !self.runs.criteria.objective.is_known() && !chosen.contains(&leader) {
            chosen.push(leader);
        }
        let mut more = Vec::new();
        for &at in &chosen {
            let Trial { candidate, scenario, .. } = &self.trials[at];
            let first = self.runs.experiment.design.scenario_at(candidate.levels.clone());
            let replicas = u64::from(first.replicas.max(scenario.runs / 2)).min(self.left);
            self.left -= replicas;
            let (first_seed, replicas) =
                (first.first_seed.wrapping_add(scenario.runs.into()), replicas as u32);
            more.extend((replicas > 0).then_some(PlannedScenario {
                first_seed,
                replicas,
                ..first
            }));
        }
        for (at, done) in chosen.into_iter().zip(self.runs.run(more)?) {
            self.trials[at].scenario.absorb(done, &mut self.runs.estimator);
            self.judge(at);
        }
        Ok(true)
    }
}

/// To the swarm, any scenario that is not clearly feasible costs more than any that is.
impl Objective for ConstrainedSearch<'_, '_> {
    fn costs(&mut self, points: &[&Point]) -> Vec<f64> {
        const INFEASIBLE: f64 = 1e100;
        let design = &self.runs.experiment.design;
        let asked: Vec<_> = points
            .iter()
            .map(|&at| Candidate::new(self.runs, at.clone(), design.levels_at(at)))
            .collect();
        while self.failure.is_none() {
            match self.try_some(asked.iter().flatten()) {
                Ok(true) => {}
                Ok(false) => break,
                Err(failure) => (self.failure, self.left) = (Some(failure), 0),
            }
        }
        let cost = |candidate: &Candidate| match self
            .trials
            .iter()
            .find(|it| it.candidate.levels == candidate.levels)
        {
            Some(trial) if trial.verdict() == Some(true) => {
                Some(trial.cost.clamp(-INFEASIBLE, INFEASIBLE))
            }
            Some(trial) => {
                Some(INFEASIBLE * (1.0 + trial.standing.as_ref()?.shortfall.min(INFEASIBLE)))
            }
            None => candidate.cost.filter(|&cost| self.bar().is_some_and(|bar| cost >= bar)),
        };
        asked
            .iter()
            .map(|candidate| candidate.as_ref().and_then(cost).unwrap_or(f64::MAX))
            .collect()
    }

    fn left(&self) -> u64 {
        self.left.saturating_sub(self.reserved) / self.replicas()
    }
}
