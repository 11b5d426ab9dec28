//! Studies: many runs of one model, kept on disk as they finish and summarised.

mod campaign;
mod crew;
mod estimate;
mod experiment;
mod folder;
mod job;
mod journal;
mod ledger;
mod manifest;
mod metric;
mod optimize;
mod results;
mod search;
mod sweep;
mod tables;

use std::num::NonZero;
use std::path::PathBuf;

pub(crate) use campaign::Tally;
pub(crate) use crew::{Crew, launched_ranks};
pub use estimate::Estimate;
pub(crate) use experiment::Experiment;
pub use folder::OldResults;
pub(crate) use optimize::optimize;
pub use results::{Optimum, Results, Scenario};
pub(crate) use sweep::sweep;

use crate::error::Result;
use crate::plan::Plan;
use crate::subject::Subject;

/// Where a study keeps its results, and how it runs. Nothing here changes a result.
#[derive(Clone, Debug)]
pub struct StudyOptions {
    pub(crate) folder: PathBuf,
    pub(crate) threads: Option<NonZero<usize>>,
    pub(crate) old: OldResults,
    pub(crate) progress: bool,
}

impl StudyOptions {
    /// Results go in `folder`, which is made if need be. Runs go on every core.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), threads: None, old: OldResults::default(), progress: false }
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
    let experiment = Experiment::new(subject, &plan, &options.folder)?;
    let (crew, mut scenarios) = (Crew::local(options.threads)?, Vec::new());
    let tally = sweep(&experiment, options, &crew, &mut |scenario| scenarios.push(scenario))?;
    Ok(Results { scenarios, runs: tally.runs, failed: tally.failed })
}

pub(crate) fn optimum(
    subject: &dyn Subject,
    plan: &Plan,
    options: &StudyOptions,
) -> Result<Optimum> {
    let plan = plan.clone().for_optimize()?;
    let experiment = Experiment::new(subject, &plan, &options.folder)?;
    Ok(optimize(&experiment, options, &Crew::local(options.threads)?)?.0)
}
