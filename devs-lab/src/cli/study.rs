//! `sweep` and `optimize`: many runs from a plan.

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

use devs_runtime::Time;

use super::model::{Assignments, assignment, check_distinct};
use crate::error::{Error, Result, tell};
use crate::formats::data::clock;
use crate::formats::input::InputFlags;
use crate::formats::output::Destination;
use crate::formats::output::text::counted;
use crate::reports::{self, terminal};
use crate::runs::launch::LaunchFlags;
use crate::runs::subject::Subject;
use crate::studies::plan::Plan;
use crate::studies::{self, Experiment, OldResults, StudyOptions, Tally, Workers};

/// The most scenarios that are kept for a report.
const MOST_REPORTED: u64 = 2000;

#[derive(Debug, clap::Args)]
pub(super) struct Study {
    /// The plan: TOML, or CSV or a workbook with one scenario a row
    plan: PathBuf,
    /// The folder of the results [default: the plan's name with `.results`]
    #[arg(long, short, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Also write a page with charts
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Also say how long the runs take to settle
    #[arg(long)]
    suggest_warmup: bool,
    /// How many runs to make at once [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<usize>>,
    /// Discard the results that the folder holds, and start again
    #[arg(long)]
    fresh: bool,
    /// Go on from the results of an earlier build of this program
    #[arg(long, conflicts_with = "fresh")]
    same_model: bool,
    #[command(flatten)]
    launch: LaunchFlags,
    #[command(flatten)]
    changes: Changes,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Changes to the plan")]
struct Changes {
    #[command(flatten)]
    set: Assignments,
    /// Measure each run, as in `line=mean(clerk.waiting)`
    #[arg(long, value_name = "NAME=FORMULA", value_parser = assignment)]
    metric: Vec<(String, String)>,
    /// End each run at this date
    #[arg(long, value_name = "T", value_parser = clock::parse, allow_negative_numbers = true)]
    until: Option<Time>,
    /// Leave what comes before this date out of the metrics
    #[arg(long, value_name = "T", value_parser = clock::parse, allow_negative_numbers = true)]
    warmup: Option<Time>,
    /// Run each scenario this many times
    #[arg(long, value_name = "N")]
    replicas: Option<NonZero<u32>>,
    /// The seed from which those of the replicas come
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Count a run as failed once it has taken this much wall-clock time
    #[arg(long, value_name = "SECONDS", value_parser = studies::parse_timeout)]
    timeout: Option<Duration>,
    /// Make the runs in other processes, so that one that crashes is only a failed run
    #[arg(long)]
    isolate: bool,
    /// Run as Classic DEVS
    #[arg(long)]
    classic: bool,
    /// The input events of each run
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    #[command(flatten)]
    input_options: InputFlags,
}

impl Changes {
    fn apply(&self, mut plan: Plan) -> Plan {
        plan.until = self.until.or(plan.until);
        plan.warmup = self.warmup.unwrap_or(plan.warmup);
        plan.replicas = self.replicas.map(NonZero::get).or(plan.replicas);
        plan.seed = self.seed.or(plan.seed);
        plan.timeout = self.timeout.or(plan.timeout);
        plan.isolate |= self.isolate;
        plan.classic |= self.classic;
        plan.input = self.input.clone().or(plan.input);
        plan.input_options = self.input_options.or(&plan.input_options);
        let plan = self.set.assignments.iter().fold(plan, |plan, (name, v)| plan.set(name, v));
        self.metric.iter().fold(plan, |plan, (name, formula)| plan.metric(name, formula))
    }
}

/// A study that is ready to run.
struct Ready<'a> {
    experiment: &'a Experiment<'a>,
    options: StudyOptions,
    workers: &'a Workers,
    wants_report: bool,
}

/// What a study has to say.
struct StudyOutput {
    tally: Tally,
    text: String,
    page: Option<String>,
    /// Whether it was to meet constraints, and has no scenario that does.
    is_infeasible: bool,
}

impl Study {
    pub(super) fn sweep(&self, subject: &dyn Subject) -> Result<()> {
        self.execute(subject, Plan::for_sweep, sweep)
    }

    pub(super) fn optimize(&self, subject: &dyn Subject) -> Result<()> {
        self.execute(subject, Plan::for_optimize, optimize)
    }

    fn execute(
        &self,
        subject: &dyn Subject,
        adapt: fn(Plan) -> Result<Plan>,
        work: fn(&Ready<'_>) -> Result<StudyOutput>,
    ) -> Result<()> {
        let mut workers = Workers::launched(self.threads, self.launch, self.same_model)?;
        let options = self.options();
        let plan = workers.check_file(&self.plan).and_then(|()| Plan::read(&self.plan));
        let plan = plan.and_then(|plan| adapt(self.changes.apply(plan)));
        let plan = plan.and_then(|plan| workers.prepare(&plan, &self.plan).map(|()| plan));
        let plan = plan.as_ref().map_err(Error::clone);
        let experiment = plan.and_then(|plan| Experiment::new(subject, plan, &options));
        if workers.follow(experiment.as_ref().map(|experiment| experiment as _)) {
            return Ok(());
        }
        let experiment = &experiment?;
        self.check_files(experiment, &options)?;
        if experiment.may_never_end() {
            tell("note", "the plan has no `until`, so each run goes on until nothing is scheduled");
        }
        // A report that cannot be written should be refused now, not after the runs. The folder of
        // the results may be yet to make.
        let elsewhere = self.report.as_deref().filter(|page| !page.starts_with(&options.folder));
        elsewhere.map(Destination::create).transpose()?;

        let ready =
            Ready { experiment, options, workers: &workers, wants_report: self.report.is_some() };
        let StudyOutput { tally, mut text, page, is_infeasible } = work(&ready)?;
        if self.suggest_warmup {
            text += &terminal::warmups(experiment, &tally.trends(experiment));
        }
        if let Some((file, page)) = self.report.as_deref().zip(page) {
            // The runs may have read further tables.
            self.check_files(experiment, &ready.options)?;
            Destination::create(file)?.put(&page)?;
        }
        Destination::stdout().put(&text)?;
        conclude(&tally, experiment, &ready.options.folder)?;
        if is_infeasible {
            Err(Error::model("no scenario was found to meet the constraints"))
        } else {
            Ok(())
        }
    }

    fn check_files(&self, experiment: &Experiment<'_>, options: &StudyOptions) -> Result<()> {
        let (read, written) = (experiment.files_read(), studies::result_files(&options.folder));
        let read: Vec<_> = read.iter().chain([&self.plan]).map(|file| Some(&**file)).collect();
        let written = written.iter().chain(&self.report).map(|file| Some(&**file));
        check_distinct(&read, &written.collect::<Vec<_>>())
    }

    fn options(&self) -> StudyOptions {
        let mut name = self.plan.file_stem().unwrap_or_default().to_owned();
        name.push(".results");
        let old = match (self.fresh, self.same_model) {
            (true, _) => OldResults::Discard,
            (_, true) => OldResults::SameModel,
            _ => OldResults::Resume,
        };
        let options = StudyOptions::new(self.out.clone().unwrap_or(name.into()));
        let profiled = match (self.suggest_warmup, &self.report) {
            (true, _) => terminal::MOST_PRINTED as u64,
            (_, Some(_)) => reports::MOST_OVERLAID as u64,
            _ => 0,
        };
        StudyOptions { profiled, ..options.old_results(old).progress() }
    }
}

fn sweep(ready: &Ready<'_>) -> Result<StudyOutput> {
    let all = ready.experiment.design.scenarios;
    let profiled = ready.options.profiled_in(&ready.experiment.design);
    let (mut printed, mut reported) = (Vec::new(), Vec::new());
    let tally = studies::sweep(ready.experiment, &ready.options, ready.workers, &mut |scenario| {
        // By the golden ratio, not by a stride, which could fall in step with a factor.
        let lot = scenario.index.wrapping_mul(0x9e37_79b9_7f4a_7c15) / (u64::MAX / all).max(1);
        let is_drawn = lot < MOST_REPORTED || profiled.contains(&scenario.index);
        if ready.wants_report && (all <= MOST_REPORTED || is_drawn) {
            reported.push(scenario.clone());
        }
        if printed.len() < terminal::MOST_PRINTED {
            printed.push(scenario);
        }
    })?;
    let text = terminal::sweep(ready.experiment, &printed);
    let page = ready.wants_report.then(|| reports::sweep(ready.experiment, &reported, &tally));
    Ok(StudyOutput { page: page.transpose()?, tally, text, is_infeasible: false })
}

fn optimize(ready: &Ready<'_>) -> Result<StudyOutput> {
    let (optimum, tally) = studies::optimize(ready.experiment, &ready.options, ready.workers)?;
    let text = terminal::optimum(ready.experiment, &optimum);
    let page = ready.wants_report.then(|| reports::optimum(ready.experiment, &optimum, &tally));
    let is_infeasible =
        optimum.feasibility.is_some_and(|it| !it.is_found || it.verdict == Some(false));
    Ok(StudyOutput { page: page.transpose()?, tally, text, is_infeasible })
}

fn conclude(tally: &Tally, experiment: &Experiment<'_>, folder: &Path) -> Result<()> {
    let (runs, folder) = (counted(tally.runs, "run"), folder.display());
    tally.notes(experiment).iter().for_each(|note| tell("note", note));
    let Some((job, cause)) = &tally.first_failure else {
        match tally.resumed {
            0 => tell("done", format_args!("{runs}, in {folder}")),
            found => {
                tell("done", format_args!("{runs}, of which {found} were already in {folder}"))
            }
        }
        return Ok(());
    };
    let words: Vec<_> = experiment.repeat(job).iter().map(|word| for_a_shell(word)).collect();
    Err(Error::model(format_args!(
        "{} of {runs} failed; {folder} has the others, and each error. The first: {cause}\n\
         To repeat it alone: {}",
        tally.failed,
        words.join(" ")
    )))
}

fn for_a_shell(word: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "-_=./:,+".contains(letter);
    if word.chars().all(is_plain) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
