//! One run of a study, and what comes of it.

use std::sync::Arc;

use crate::error::Result;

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

    /// Differs between runners that would give different results.
    #[cfg(feature = "mpi")]
    fn fingerprint(&self) -> u64;
}

/// Hands out jobs and takes in their outcomes, in any order.
pub(crate) trait JobSource: Send {
    /// `None` means that nothing can start until another job has finished.
    fn next(&mut self) -> Option<StudyJob>;

    fn finish(&mut self, job: StudyJob, outcome: Outcome) -> Result<()>;

    fn is_done(&self) -> bool;
}
