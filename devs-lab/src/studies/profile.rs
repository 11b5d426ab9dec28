//! What a report draws beyond a study's results: histograms, and each metric over a run's time.
//!
//! A few runs gather this as they are made. It is not stored, so that the results do not depend on
//! whether there is a report; a run that was found on disk is made again for it.

use std::collections::BTreeMap;
use std::sync::Arc;

use devs_runtime::{Time, Value};
use serde::{Deserialize, Serialize};

use super::StudyOptions;
use super::job::{JobSource, Outcome, Purpose, StudyJob};
use super::metrics::{Bin, Measured, TREND_INTERVALS};
use super::plan::Design;
use crate::error::Result;

/// How many replicas of a scenario are profiled.
pub(crate) const PROFILED_RUNS: u32 = 10;

/// Up to `most` places below `all`, from the first to the last. If the `levels` at none of them are a
/// baseline's, the first place that has those stands in for its nearest.
pub(crate) fn spread(
    design: &Design,
    all: u64,
    most: u64,
    levels: impl Fn(u64) -> Vec<String>,
) -> Vec<u64> {
    let gaps = most.min(all).max(2) - 1;
    let mut places: Vec<_> =
        (0..most.min(all)).map(|nth| (nth * (all - 1) + gaps / 2) / gaps).collect();
    if let Some(baseline) = design.baseline.as_ref().filter(|_| most > 0)
        && !places.iter().any(|&at| baseline.has(&levels(at)))
        && let Some(first) = (0..all).find(|&at| baseline.has(&levels(at)))
        && let Some(nearest) = places.iter_mut().min_by_key(|at| at.abs_diff(first))
    {
        *nearest = first;
    }
    places
}

impl StudyOptions {
    /// The numbers of the scenarios that are profiled.
    pub(crate) fn profiled_in(&self, design: &Design) -> Vec<u64> {
        spread(design, design.scenarios, self.profiled, |at| design.scenario(at).levels.to_vec())
    }
}

/// Of one run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Profile {
    /// For some metrics, the value in each interval from date 0 on. Empty if the run has no end.
    pub(crate) trends: Vec<Vec<f64>>,
    pub(crate) histograms: Vec<Vec<Bin>>,
}

/// The length of a trend's intervals.
pub(super) fn trend_width(until: Time) -> Option<Time> {
    let ticks = until.ticks() / TREND_INTERVALS;
    (ticks > 0 && !until.is_never()).then(|| Time::from_ticks(ticks))
}

/// The values of metrics that are grouped by time alone. An interval that never came up is `empty`.
pub(super) fn series(by_time: &Measured, empty: &[f64], width: Time) -> Vec<Vec<f64>> {
    let series = |(groups, &empty): (&Vec<(Vec<Value>, f64)>, &f64)| {
        let mut values = vec![empty; TREND_INTERVALS as usize];
        for (labels, value) in groups {
            if let [Value::Time(start)] = labels[..]
                && let Some(slot) = values.get_mut((start.ticks() / width.ticks()) as usize)
            {
                *slot = *value;
            }
        }
        values
    };
    by_time.groups.iter().zip(empty).map(series).collect()
}

#[derive(Clone, Debug)]
pub(crate) struct ScenarioProfile {
    pub(crate) levels: Arc<[String]>,
    pub(crate) runs: BTreeMap<u32, Profile>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Profiles {
    pub(crate) scenarios: BTreeMap<u64, ScenarioProfile>,
    /// The runs to make again.
    wanted: Vec<StudyJob>,
    started: usize,
}

impl Profiles {
    /// Takes a run's profile out of its outcome, or notes that it has none.
    pub(super) fn take(&mut self, job: &StudyJob, outcome: &mut Outcome) {
        match outcome.as_mut().map(|run| run.profile.take()) {
            Ok(Some(profile)) => {
                let new = || ScenarioProfile { levels: job.levels.clone(), runs: BTreeMap::new() };
                self.scenarios
                    .entry(job.scenario)
                    .or_insert_with(new)
                    .runs
                    .insert(job.replica, *profile);
            }
            Ok(None) if job.purpose == Purpose::ResultsAndProfile => {
                self.wanted.push(StudyJob { purpose: Purpose::Profile, ..job.clone() });
            }
            _ => {}
        }
    }

    pub(super) fn lacking(&self) -> usize {
        self.wanted.len()
    }
}

impl JobSource for Profiles {
    fn next(&mut self) -> Result<Option<StudyJob>> {
        Ok(self.wanted.pop().inspect(|_| self.started += 1))
    }

    fn finish(&mut self, job: StudyJob, mut outcome: Outcome) -> Result<()> {
        self.started -= 1;
        self.take(&job, &mut outcome);
        Ok(())
    }

    fn is_done(&self) -> bool {
        self.wanted.is_empty() && self.started == 0
    }
}
