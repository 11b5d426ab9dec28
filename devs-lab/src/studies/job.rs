//! One run of a study, and what comes of it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::profile::Profile;
use crate::error::Result;
use crate::runs::digest::Digest;
use crate::runs::tables::TableLog;

#[derive(Clone, Debug)]
pub(crate) struct StudyJob {
    pub(crate) scenario: u64,
    pub(crate) replica: u32,
    pub(crate) seed: u64,
    pub(crate) levels: Arc<[String]>,
    pub(crate) purpose: Purpose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Purpose {
    Results,
    ResultsAndProfile,
    /// The run is stored already, and writes nothing this time.
    Profile,
}

/// What a run measured, or why it failed.
pub(crate) type Outcome = Result<RunValues, String>;

/// NaN is no value.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct RunValues {
    /// By metric, with all its groups together.
    pub(crate) whole: Vec<f64>,
    pub(crate) groups: Vec<(GroupKey, f64)>,
    pub(crate) profile: Option<Box<Profile>>,
}

/// One group of one metric.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct GroupKey {
    pub(crate) metric: usize,
    pub(crate) labels: Vec<String>,
}

/// Makes runs. An error, unlike a failed outcome, ends the study.
pub(crate) trait Runner: Sync {
    fn run(&self, job: &StudyJob) -> Result<Outcome>;

    /// The job's levels and seed, for a message.
    fn name(&self, job: &StudyJob) -> String;

    /// Differs between runners whose plans or inputs would give different results.
    fn fingerprint(&self) -> Digest;

    /// The tables that its models have been built from.
    fn tables(&self) -> &TableLog;
}

/// Hands out jobs and takes in their outcomes, in any order.
pub(crate) trait JobSource: Send {
    /// `None` means that nothing can start until another job has finished, or that all is done.
    fn next(&mut self) -> Result<Option<StudyJob>>;

    fn finish(&mut self, job: StudyJob, outcome: Outcome) -> Result<()>;

    fn is_done(&self) -> bool;
}
