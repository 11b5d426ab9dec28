//! A study under way: the tracker, its files and its progress bar.

use std::collections::BTreeMap;

use indicatif::{ProgressBar, ProgressStyle};

use super::StudyOptions;
use super::experiment::Experiment;
use super::folder::{Folder, RUNS, SUMMARY};
use super::job::{JobSource, Outcome, StudyJob};
use super::journal::Journal;
use super::results::{Names, Scenario as Summary};
use super::tables::Tables;
use super::tracker::{Finished, ReplicaTracker};
use super::workers::Workers;
use crate::error::{Result, tell};
use crate::formats::names::printable;
use crate::formats::output::Destination;
use crate::runs::digest::Digest;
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
}

pub(super) struct Campaign<'a> {
    experiment: &'a Experiment<'a>,
    tracker: ReplicaTracker<'a>,
    tables: Tables,
    journal: Journal,
    runs: Destination,
    /// Of what `runs` has been given.
    digest: Digest,
    summary: Destination,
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
        let folder =
            Folder::claim(&options.folder, &experiment.manifest, &experiment.tables, options.old)?;
        experiment.notes.iter().for_each(|note| tell("note", note));
        let Names { factors, metrics } = &*experiment.names;
        let mut tables = Tables::new(
            factors,
            experiment.design.factors.iter().map(|factor| factor.is_text).collect(),
            metrics,
        );
        let journal = Journal::open(&folder, tables.runs_header())?;
        let mut runs = Destination::create_alone(&folder.file(RUNS))?;
        let mut summary = Destination::create_alone(&folder.file(SUMMARY))?;
        let (header, mut digest) = (tables.runs_header(), Digest::default());
        digest.add(header.as_bytes());
        runs.write(&header)?;
        summary.write(&tables.summary_header())?;
        let mut tracker =
            ReplicaTracker::new(metrics.len(), experiment.plan.confidence(), experiment.precision);
        tracker.trusts_equal_values = folder.is_first_version();
        let progress =
            if options.progress { ProgressBar::new(expected_runs) } else { ProgressBar::hidden() };
        if let Ok(style) = ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {eta} left") {
            progress.set_style(style);
        }
        let tally = Tally::default();
        Ok(Self {
            experiment,
            tracker,
            tables,
            journal,
            runs,
            digest,
            summary,
            progress,
            tally,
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
            let Some((job, outcome, row)) = self.journal.read()?.and_then(|row| self.recall(row))
            else {
                self.journal.stop_reading();
                if self.folder.is_complete() {
                    return Err(self.folder.changed_runs());
                }
                self.progress.reset_eta();
                let experiment = self.experiment;
                return workers.work(&mut Work { campaign: self, closed }, experiment);
            };
            self.journal.approve();
            self.tally.resumed += 1;
            self.record(&job, outcome, row, closed)?;
        }
        Ok(())
    }

    /// A row counts only if it is, to the byte, what a wanted run with that outcome would write.
    fn recall(&mut self, row: String) -> Option<(StudyJob, Outcome, String)> {
        let (scenario, replica, outcome) = self.tables.read_run(&row)?;
        let job = self.tracker.wanted(scenario, replica)?;
        (self.tables.run(&job, &outcome) == row).then_some((job, outcome, row))
    }

    fn record(
        &mut self,
        job: &StudyJob,
        outcome: Outcome,
        row: String,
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
        for (metric, _) in outcome.iter().flatten().enumerate().filter(|(_, value)| value.is_nan())
        {
            *self.tally.unmeasured.entry(metric).or_default() += 1;
        }
        self.tracker.record(job, outcome, row);
        if !self.progress.is_hidden() {
            self.progress.inc_length(std::mem::take(&mut self.tracker.added));
            self.progress.inc(1);
        }
        while let Some(entry) = self.tracker.take() {
            match entry {
                Finished::Run(row) => {
                    self.digest.add(row.as_bytes());
                    self.runs.write(&row)?;
                }
                Finished::Scenario(scenario) => {
                    self.summary.write(&self.tables.summary(&scenario))?;
                    self.tally.imprecise += u64::from(scenario.imprecise);
                    self.tally.unvaried += u64::from(scenario.unvaried);
                    closed(Summary::new(self.experiment.names.clone(), scenario));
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

    pub(super) fn finish(mut self) -> Result<Tally> {
        self.journal.stop_reading();
        self.progress.finish_and_clear();
        self.summary.finish()?;
        self.runs.finish()?;
        self.folder.record_runs(self.digest)?;
        self.journal.remove()?;
        Ok(self.tally)
    }
}

struct Work<'w, 'a> {
    campaign: &'w mut Campaign<'a>,
    closed: &'w mut (dyn FnMut(Summary) + Send),
}

impl JobSource for Work<'_, '_> {
    fn next(&mut self) -> Option<StudyJob> {
        self.campaign.tracker.next_job()
    }

    fn finish(&mut self, job: StudyJob, outcome: Outcome) -> Result<()> {
        let Campaign { experiment, folder, .. } = self.campaign;
        let outcome =
            outcome.map(|all| experiment.stored_values(all)).map_err(|error| one_line(&error));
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
