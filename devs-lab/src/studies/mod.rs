//! Studies: many runs of one model, kept on disk as they finish and summarised.

mod advice;
mod campaign;
mod comparison;
mod estimate;
mod experiment;
pub(crate) mod exploration;
pub(crate) mod expression;
mod folder;
mod job;
mod journal;
mod manifest;
pub(crate) mod metrics;
mod optimize;
mod outputs;
pub(crate) mod plan;
mod profile;
mod records;
mod repeat;
mod result_files;
mod results;
mod runner;
mod sums;
mod sweep;
mod tables;
mod timeout;
mod tracker;
mod warmup;
mod workers;

use std::num::NonZero;
use std::path::PathBuf;

pub(crate) use campaign::Tally;
pub use estimate::Estimate;
pub(crate) use estimate::{Estimator, Moments};
pub(crate) use experiment::Experiment;
pub use folder::OldResults;
pub(crate) use folder::result_files;
pub(crate) use job::GroupKey;
pub(crate) use optimize::{Feasibility, optimize};
pub(crate) use profile::spread;
pub(crate) use records::RecordReader;
pub(crate) use results::Names;
pub use results::{Optimum, Results, Scenario};
pub(crate) use sweep::sweep;
pub(crate) use timeout::parse_timeout;
pub(crate) use warmup::WarmupTrend;
pub(crate) use workers::Workers;

use crate::error::Result;
use crate::runs::subject::Subject;
use crate::studies::plan::Plan;

/// Where a study keeps its results, and how it runs. Nothing here changes a result.
#[derive(Clone, Debug)]
pub struct StudyOptions {
    pub(crate) folder: PathBuf,
    pub(crate) threads: Option<NonZero<usize>>,
    pub(crate) old: OldResults,
    pub(crate) progress: bool,
    /// In how many scenarios some runs gather what a report draws.
    pub(crate) profiled: u64,
}

impl StudyOptions {
    /// Results go in `folder`, which is made if need be. Runs go on every core.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
            threads: None,
            old: OldResults::default(),
            progress: false,
            profiled: 0,
        }
    }

    /// Uses this many threads; 0 is one for each core.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: NonZero::new(threads), ..self }
    }

    /// Says what to do with results that the folder already holds.
    #[must_use]
    pub fn old_results(self, old: OldResults) -> Self {
        Self { old, ..self }
    }

    /// Shows a progress bar, if standard error is a terminal.
    #[must_use]
    pub fn progress(self) -> Self {
        Self { progress: true, ..self }
    }
}

pub(crate) fn results(
    subject: &dyn Subject,
    plan: &Plan,
    options: &StudyOptions,
) -> Result<Results> {
    let plan = plan.clone().for_sweep()?;
    let experiment = Experiment::new(subject, &plan, options)?;
    let (workers, mut scenarios) = (Workers::local(options.threads)?, Vec::new());
    let tally = sweep(&experiment, options, &workers, &mut |scenario| scenarios.push(scenario))?;
    Ok(Results { scenarios, runs: tally.runs, failed: tally.failed })
}

pub(crate) fn optimum(
    subject: &dyn Subject,
    plan: &Plan,
    options: &StudyOptions,
) -> Result<Optimum> {
    let plan = plan.clone().for_optimize()?;
    let experiment = Experiment::new(subject, &plan, options)?;
    Ok(optimize(&experiment, options, &Workers::local(options.threads)?)?.0)
}
