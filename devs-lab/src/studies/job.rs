//! One run of a study, and what comes of it.

use std::sync::Arc;

use crate::error::Result;
use crate::runs::digest::Digest;
use crate::runs::tables::TableLog;

#[derive(Clone, Debug)]
pub(crate) struct StudyJob {
    pub(crate) scenario: u64,
    pub(crate) replica: u32,
    pub(crate) seed: u64,
    pub(crate) levels: Arc<[String]>,
}

/// The value of each metric, NaN where there is none; or why the run failed.
pub(crate) type Outcome = Result<Vec<f64>, String>;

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
    /// `None` means that nothing can start until another job has finished.
    fn next(&mut self) -> Option<StudyJob>;

    fn finish(&mut self, job: StudyJob, outcome: Outcome) -> Result<()>;

    fn is_done(&self) -> bool;
}
