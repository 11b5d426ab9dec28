//! A study under way: the tracker, its files and its progress bar.

use std::collections::BTreeMap;

use indicatif::{ProgressBar, ProgressStyle};

use super::StudyOptions;
use super::estimate::Estimator;
use super::experiment::Experiment;
use super::folder::Folder;
use super::job::{JobSource, Outcome, RunValues, StudyJob};
use super::journal::Journal;
use super::profile::Profiles;
use super::result_files::ResultFiles;
use super::results::Scenario as Summary;
use super::tables::{RunRows, Tables};
use super::tracker::{Finished, ReplicaTracker};
use super::workers::Workers;
use crate::error::{Result, tell};
use crate::formats::names::printable;
use crate::formats::output::Destination;
use crate::formats::output::text::counted;
use crate::studies::plan::PlannedScenario;

/// Counts of what a study did.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    pub(crate) runs: u64,
    /// The runs that were found on disk.
    pub(crate) resumed: u64,
    pub(crate) failed: u64,
    /// The failed run that comes first in the table, and its error.
    pub(crate) first_failure: Option<(StudyJob, String)>,
    /// The scenarios that ran out of replicas before they were as precise as asked.
    pub(crate) imprecise: u64,
    /// Those that were to be precise, and whose runs all gave one value.
    pub(crate) unvaried: u64,
    /// Those that an optimisation passed over, since few of their runs gave a value.
    pub(crate) sparse: u64,
    /// By the index of a metric, the runs that did not fail and gave it no value.
    pub(crate) unmeasured: BTreeMap<usize, u64>,
    /// The scenarios that have no baseline, though the plan names one.
    pub(crate) unpaired: u64,
    pub(crate) profiles: Profiles,
}

pub(super) struct Campaign<'a> {
    experiment: &'a Experiment<'a>,
    tracker: ReplicaTracker<'a>,
    estimator: Estimator,
    tables: Tables,
    journal: Journal,
    /// By scenario and replica, runs in the journal whose turn had not come when they were read. They
    /// are from before the plan asked for more.
    early: BTreeMap<(u64, u32), RunRows>,
    files: ResultFiles,
    /// The runs whose outputs are kept.
    with_outputs: Vec<(u64, u32)>,
    progress: ProgressBar,
    tally: Tally,
    /// Last, so that the lock outlives the drafts.
    folder: Folder,
}

impl<'a> Campaign<'a> {
    pub(super) fn open(
        experiment: &'a Experiment<'a>,
        options: &StudyOptions,
        expected_runs: u64,
    ) -> Result<Self> {
        let mut folder =
            Folder::claim(&options.folder, &experiment.manifest, &experiment.tables, options.old)?;
        experiment.notes.iter().for_each(|note| tell("note", note));
        let (mut tables, has_groups) = (experiment.rows(), experiment.names.has_groups());
        let header = tables.runs_header();
        folder.extend(|folder| Journal::open(folder, &header, has_groups)?.reopen(folder))?;
        let journal = Journal::open(&folder, &header, has_groups)?;
        let has_baseline = experiment.design.baseline.is_some();
        let files = ResultFiles::open(&folder, &mut tables, has_groups, has_baseline)?;
        let confidence = experiment.plan.confidence();
        let mut tracker =
            ReplicaTracker::new(experiment.names.metrics.len(), confidence, &experiment.precision);
        tracker.trusts_equal_values = folder.is_first_version();
        tracker.keeps_runs =
            has_baseline || experiment.criteria.as_ref().is_some_and(|it| it.need_runs());
        let progress =
            if options.progress { ProgressBar::new(expected_runs) } else { ProgressBar::hidden() };
        if let Ok(style) = ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {eta} left") {
            progress.set_style(style);
        }
        Ok(Self {
            experiment,
            tracker,
            estimator: Estimator::new(confidence),
            tables,
            journal,
            early: BTreeMap::new(),
            files,
            with_outputs: Vec::new(),
            progress,
            tally: Tally::default(),
            folder,
        })
    }

    /// Brings every run of `scenarios` in, from the journal as far as it goes, and then by running.
    pub(super) fn complete(
        &mut self,
        scenarios: impl Iterator<Item = PlannedScenario> + Send + 'a,
        workers: &Workers,
        closed: &mut (dyn FnMut(Summary) + Send),
    ) -> Result<()> {
        self.tracker.extend(Box::new(scenarios));
        while !self.tracker.is_done() {
            if self.replay(closed)? {
                self.journal.approve();
                continue;
            }
            self.journal.stop_reading();
            if self.folder.is_complete() {
                return Err(self.folder.changed_runs());
            }
            self.progress.reset_eta();
            let experiment = self.experiment;
            return workers.work(&mut Work { campaign: self, closed }, experiment);
        }
        Ok(())
    }

    /// Takes the journal's next run, and tells whether there was a sound one.
    fn replay(&mut self, closed: &mut dyn FnMut(Summary)) -> Result<bool> {
        let Some(rows) = self.journal.read()? else { return Ok(false) };
        let Some(place @ (scenario, replica)) = rows.place() else { return Ok(false) };
        let may_be_early = self.experiment.criteria.is_none() && !self.folder.is_complete();
        let is_due = !(may_be_early && self.tracker.is_overfull());
        match is_due.then(|| self.tracker.wanted(scenario, replica)).flatten() {
            Some(job) => self.recall(&job, rows, closed),
            None => Ok(may_be_early && self.early.insert(place, rows).is_none()),
        }
    }

    /// Rows count only if they are, to the byte, what the job would write with that outcome.
    fn recall(
        &mut self,
        job: &StudyJob,
        rows: RunRows,
        closed: &mut dyn FnMut(Summary),
    ) -> Result<bool> {
        let outcome =
            self.tables.read_run(&rows).filter(|outcome| self.tables.run(job, outcome) == rows);
        let Some(outcome) = outcome else { return Ok(false) };
        self.tally.resumed += 1;
        self.record(job, outcome, rows, closed).map(|()| true)
    }

    fn record(
        &mut self,
        job: &StudyJob,
        mut outcome: Outcome,
        rows: RunRows,
        closed: &mut dyn FnMut(Summary),
    ) -> Result<()> {
        self.tally.runs += 1;
        if let Err(error) = &outcome {
            self.tally.failed += 1;
            let place = |job: &StudyJob| (job.scenario, job.replica);
            if self.tally.first_failure.as_ref().is_none_or(|(first, _)| place(job) < place(first))
            {
                self.tally.first_failure = Some((job.clone(), error.clone()));
            }
        }
        let values = outcome.iter().flat_map(|run| &run.whole);
        for (metric, _) in values.enumerate().filter(|(_, value)| value.is_nan()) {
            *self.tally.unmeasured.entry(metric).or_default() += 1;
        }
        if outcome.is_ok() && !self.experiment.outputs.is_empty() {
            self.with_outputs.push((job.scenario, job.replica));
        }
        self.tally.profiles.take(job, &mut outcome);
        self.tracker.record(job, outcome, rows);
        if !self.progress.is_hidden() {
            self.progress.inc_length(std::mem::take(&mut self.tracker.added));
            self.progress.inc(1);
        }
        while let Some(entry) = self.tracker.take() {
            match entry {
                Finished::Run(rows) => self.files.add_run(&rows)?,
                Finished::Scenario(done) => {
                    self.tally.imprecise += u64::from(done.imprecise);
                    self.tally.unvaried += u64::from(done.unvaried);
                    let names = self.experiment.names.clone();
                    let empty = names
                        .has_groups()
                        .then(|| self.experiment.of_empty_group(&done.scenario.levels));
                    let scenario =
                        Summary::new(names, done, empty.unwrap_or_default(), &mut self.estimator);
                    self.files.add_scenario(&scenario, &mut self.tables)?;
                    closed(scenario);
                }
            }
        }
        Ok(())
    }

    pub(super) fn is_first_version(&self) -> bool {
        self.folder.is_first_version()
    }

    /// Adds a further file to the results.
    pub(super) fn put(&self, name: &str, text: &str) -> Result<()> {
        Destination::create_alone(&self.folder.file(name))?.put(text)
    }

    pub(super) fn put_differences(&mut self, all: &[Summary]) -> Result<()> {
        all.iter().try_for_each(|scenario| self.files.add_differences(scenario, &mut self.tables))
    }

    pub(super) fn finish(mut self, workers: &Workers) -> Result<Tally> {
        self.journal.stop_reading();
        self.progress.finish_and_clear();
        let outputs = &self.experiment.outputs;
        self.with_outputs.sort_unstable();
        let is_joined = outputs.is_empty() || self.folder.is_complete();
        let mut others = if is_joined { Vec::new() } else { outputs.join(&self.with_outputs)? };
        let runs = self.files.finish(&self.folder, &mut others)?;
        self.folder.record_runs(runs, others)?;
        if !is_joined {
            outputs.remove_parts()?;
        }
        self.journal.remove()?;
        if !self.early.is_empty() {
            let runs = counted(self.early.len() as u64, "earlier run");
            tell(
                "note",
                format_args!(
                    "the precision is reached without {runs}, which the results leave out"
                ),
            );
        }
        if let runs @ 1.. = self.tally.profiles.lacking() {
            tell(
                "note",
                format_args!(
                    "repeating {} for the histograms and the warm-up, which are not stored",
                    counted(runs as u64, "run")
                ),
            );
            workers.work(&mut self.tally.profiles, self.experiment)?;
        }
        Ok(self.tally)
    }
}

struct Work<'w, 'a> {
    campaign: &'w mut Campaign<'a>,
    closed: &'w mut (dyn FnMut(Summary) + Send),
}

impl JobSource for Work<'_, '_> {
    fn next(&mut self) -> Result<Option<StudyJob>> {
        while let Some(job) = self.campaign.tracker.next_job() {
            let Some(rows) = self.campaign.early.remove(&(job.scenario, job.replica)) else {
                return Ok(Some(job));
            };
            if !self.campaign.recall(&job, rows, self.closed)? {
                return Ok(Some(job));
            }
        }
        Ok(None)
    }

    fn finish(&mut self, job: StudyJob, outcome: Outcome) -> Result<()> {
        let Campaign { experiment, folder, .. } = self.campaign;
        let stored =
            |run: RunValues| RunValues { whole: experiment.stored_values(run.whole), ..run };
        let outcome = outcome.map(stored).map_err(|error| one_line(&error));
        folder.record_tables(&experiment.tables)?;
        let row = self.campaign.tables.run(&job, &outcome);
        self.campaign.journal.append(&row)?;
        self.campaign.record(&job, outcome, row, self.closed)
    }

    fn is_done(&self) -> bool {
        self.campaign.tracker.is_done()
    }
}

/// An error as a cell that reads back the same, and is never empty.
fn one_line(error: &str) -> String {
    let words: Vec<_> = error.split_whitespace().take(300).collect();
    if words.is_empty() { "failed".into() } else { printable(&words.join(" ")) }
}
