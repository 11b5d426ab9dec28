//! Which runs are wanted, and their outcomes put back in order.
//!
//! Outcomes are folded in the order of the replicas, and more replicas are asked for only when all
//! so far are in. So nothing here depends on the order in which runs finish.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::estimate::{Estimate, Estimator};
use super::job::{Outcome, Purpose, StudyJob};
use super::profile::PROFILED_RUNS;
use super::sums::Sums;
use super::tables::RunRows;
use crate::studies::plan::{PlannedScenario, Precision};

/// How many finished runs may wait for an earlier one. This is what bounds a study's memory.
const WINDOW: usize = 8192;

/// A scenario whose runs are all in.
#[derive(Clone, Debug)]
pub(crate) struct Closed {
    pub(crate) index: u64,
    pub(crate) scenario: PlannedScenario,
    pub(crate) sums: Sums,
    pub(crate) estimates: Vec<Estimate>,
    /// Whether it ran out of replicas before its interval was as narrow as asked.
    pub(crate) imprecise: bool,
    /// Whether it was to be precise, and all its runs gave one value.
    pub(crate) unvaried: bool,
}

pub(super) enum Finished {
    Run(RunRows),
    Scenario(Closed),
}

struct Open {
    /// Its count of replicas grows until the scenario is settled.
    scenario: PlannedScenario,
    started: u32,
    folded: u32,
    taken: u32,
    /// A run's outcome stays here until it is folded.
    finished: BTreeMap<u32, (Option<Outcome>, RunRows)>,
    sums: Sums,
    imprecise: bool,
}

pub(super) struct ReplicaTracker<'a> {
    upcoming: Box<dyn Iterator<Item = PlannedScenario> + Send + 'a>,
    /// The index of the scenario at the front of `open`.
    first: u64,
    open: VecDeque<Open>,
    /// The open scenarios that may have replicas to start.
    wanting: BTreeSet<u64>,
    held: usize,
    metrics: usize,
    /// Each with the index of its metric.
    precision: &'a [(usize, Precision)],
    estimator: Estimator,
    /// The replicas that were asked for beyond each scenario's first count.
    pub(super) added: u64,
    /// Whether an interval of no width is narrow enough, as it is in a study of version 1.
    pub(super) trusts_equal_values: bool,
    /// Whether a closed scenario still has the values of each run.
    pub(super) keeps_runs: bool,
}

impl<'a> ReplicaTracker<'a> {
    pub(super) fn new(
        metrics: usize,
        confidence: f64,
        precision: &'a [(usize, Precision)],
    ) -> Self {
        Self {
            upcoming: Box::new(std::iter::empty()),
            first: 0,
            open: VecDeque::new(),
            wanting: BTreeSet::new(),
            held: 0,
            metrics,
            precision,
            estimator: Estimator::new(confidence),
            added: 0,
            trusts_equal_values: false,
            keeps_runs: false,
        }
    }

    /// Takes on more scenarios, once the earlier ones are done.
    pub(super) fn extend(
        &mut self,
        scenarios: Box<dyn Iterator<Item = PlannedScenario> + Send + 'a>,
    ) {
        self.upcoming = scenarios;
        self.open_next();
    }

    /// `open` is empty only when there is no scenario left.
    pub(super) fn is_done(&self) -> bool {
        self.open.is_empty()
    }

    /// Whether so many runs wait for earlier ones that no unbroken study would have made more.
    pub(super) fn is_overfull(&self) -> bool {
        self.held >= 4 * WINDOW
    }

    fn open_next(&mut self) -> Option<u64> {
        let index = self.first + self.open.len() as u64;
        self.open.push_back(Open {
            scenario: self.upcoming.next()?,
            started: 0,
            folded: 0,
            taken: 0,
            finished: BTreeMap::new(),
            sums: Sums::new(self.metrics),
            imprecise: false,
        });
        self.wanting.insert(index);
        Some(index)
    }

    pub(super) fn next_job(&mut self) -> Option<StudyJob> {
        loop {
            let is_full = self.held >= WINDOW;
            let index = match self.wanting.first() {
                Some(&index) => index,
                None if is_full => return None,
                None => self.open_next()?,
            };
            let open = &mut self.open[(index - self.first) as usize];
            // Runs that were on disk need no starting.
            open.started = open.started.max(open.folded);
            while open.finished.contains_key(&open.started) {
                open.started += 1;
            }
            if open.started == open.scenario.replicas {
                self.wanting.remove(&index);
                continue;
            }
            // The front scenario goes on even so, because the others are waiting for it.
            if is_full && (index > self.first || (open.started - open.taken) as usize >= WINDOW) {
                return None;
            }
            open.started += 1;
            return Some(job(index, &open.scenario, open.started - 1));
        }
    }

    /// The job with these numbers, if it is one that could finish now.
    pub(super) fn wanted(&mut self, scenario: u64, replica: u32) -> Option<StudyJob> {
        let place = usize::try_from(scenario.checked_sub(self.first)?).ok()?;
        // Far more than the window and the jobs in flight together.
        while place >= self.open.len() && place < 128 * WINDOW {
            self.open_next()?;
        }
        let open = self.open.get(place)?;
        let is_due = (open.folded..open.scenario.replicas).contains(&replica);
        (is_due && !open.finished.contains_key(&replica))
            .then(|| job(scenario, &open.scenario, replica))
    }

    pub(super) fn record(&mut self, job: &StudyJob, outcome: Outcome, rows: RunRows) {
        let open = &mut self.open[(job.scenario - self.first) as usize];
        open.finished.insert(job.replica, (Some(outcome), rows));
        self.held += 1;
        while let Some(outcome) = open.finished.get_mut(&open.folded).and_then(|run| run.0.take()) {
            open.sums.add(outcome, self.keeps_runs);
            open.folded += 1;
        }
        if open.folded < open.scenario.replicas {
            return;
        }
        let mut more = 0;
        open.imprecise = false;
        for &(metric, precision) in self.precision {
            let estimate = self.estimator.estimate(open.sums.whole[metric]);
            let mut needed = needed(estimate, open.folded, precision);
            open.imprecise |= needed > open.folded;
            // Equal values may only mean that a rare outcome has yet to come.
            if estimate.deviation == 0.0 && !self.trusts_equal_values {
                needed = open.folded.saturating_mul(2);
            }
            more = needed.min(precision.max_replicas).saturating_sub(open.folded).max(more);
        }
        if more > 0 && open.sums.failed < open.folded {
            open.scenario.replicas += more;
            self.added += u64::from(more);
            self.wanting.insert(job.scenario);
        }
    }

    /// The next entry of the results, if its turn has come.
    pub(super) fn take(&mut self) -> Option<Finished> {
        let front = self.open.front_mut()?;
        if front.taken < front.folded {
            front.taken += 1;
            self.held -= 1;
            return front.finished.pop_first().map(|(_, (_, row))| Finished::Run(row));
        }
        let open = self.open.pop_front_if(|front| front.taken == front.scenario.replicas)?;
        let index = self.first;
        self.wanting.remove(&index);
        self.first += 1;
        if self.open.is_empty() {
            self.open_next();
        }
        let estimates: Vec<_> =
            open.sums.whole.iter().map(|&sums| self.estimator.estimate(sums)).collect();
        let unvaried = self.precision.iter().any(|&(metric, _)| estimates[metric].deviation == 0.0);
        let Open { scenario, sums, imprecise, .. } = open;
        Some(Finished::Scenario(Closed { index, scenario, sums, estimates, imprecise, unvaried }))
    }
}

fn job(index: u64, scenario: &PlannedScenario, replica: u32) -> StudyJob {
    let seed = scenario.first_seed.wrapping_add(replica.into());
    let is_profiled = scenario.is_profiled && replica < PROFILED_RUNS;
    let purpose = if is_profiled { Purpose::ResultsAndProfile } else { Purpose::Results };
    StudyJob { scenario: index, replica, seed, levels: scenario.levels.clone(), purpose }
}

/// How many replicas to have before looking again. An interval narrows as the root of their count.
fn needed(estimate: Estimate, done: u32, precision: Precision) -> u32 {
    let target = precision.absolute.max(precision.relative * estimate.mean.abs());
    if estimate.half_width() <= target {
        return done;
    }
    let growth = (estimate.half_width() / target).powi(2);
    let growth = if growth.is_nan() { 2.0 } else { growth.clamp(1.1, 2.0) };
    (f64::from(done) * growth).ceil() as u32
}
