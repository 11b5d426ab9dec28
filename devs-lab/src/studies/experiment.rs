//! A plan bound to a model: checked, with its inputs read, and ready to make any of its runs.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use devs_runtime::view::{View, Views};
use devs_runtime::{DynMessage, DynSimulation, Settings, Time};

use super::folder::{Folder, VIEWS};
use super::job::{Outcome, Runner, StudyJob};
use super::manifest::{self, Manifest};
use super::metrics::{Meter, Metrics};
use super::results::Names;
use super::{StudyOptions, advice, timeout};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::input::EventReader;
use crate::formats::names;
use crate::formats::output::{Destination, Format, SampleWriter, check_period};
use crate::runs::context::BuildContext;
use crate::runs::digest::Digest;
use crate::runs::events::{Events, Feed};
use crate::runs::panics;
use crate::runs::subject::{self, Subject};
use crate::runs::tables::TableLog;
use crate::studies::plan::{Design, Entry, Goal, Plan, Precision, Role};

/// How many scenarios are tried for one that builds, to check the plan's paths against.
const PROBES: u64 = 1000;

pub(crate) struct Experiment<'a> {
    subject: &'a dyn Subject,
    pub(crate) plan: &'a Plan,
    pub(crate) design: Design,
    pub(crate) names: Arc<Names>,
    pub(super) manifest: Manifest,
    fingerprint: Digest,
    /// What the user should know before the runs.
    pub(crate) notes: Vec<String>,
    /// Each with the index of its metric.
    pub(super) precision: Option<(usize, Precision)>,
    pub(crate) goal: Option<(usize, Goal)>,
    metrics: Metrics,
    /// Which of them are stored, if not all are.
    columns: Option<Vec<usize>>,
    /// The events for each level of the factor `input`; those of the plan's own are under "".
    inputs: HashMap<String, Box<dyn Events>>,
    views: Vec<View>,
    views_folder: PathBuf,
    /// Whether the model is built with a look at the warm-up.
    reads_warmup: bool,
    pub(crate) tables: Arc<TableLog>,
}

impl<'a> Experiment<'a> {
    pub(crate) fn new(
        subject: &'a dyn Subject,
        plan: &'a Plan,
        options: &StudyOptions,
    ) -> Result<Self> {
        let design = Design::new(plan, subject.defaults()?, &|set| subject.normalize(set))?;
        check_period(plan.every, plan.until.unwrap_or(Time::NEVER))?;
        let tables = TableLog::new(&plan.folder, &plan.input_options);
        let (probe, context) = probe(subject, plan, &design, &tables)?;
        let entries =
            if plan.metrics.is_empty() { &Metrics::defaults(probe.part()) } else { &plan.metrics };
        let metrics = Metrics::new(entries, (probe.part(), &design.base), plan.every)?;
        let view = |entry: &Entry<()>| {
            let view =
                View::new(&entry.name).and_then(|view| view.check(probe.part()).map(|()| view));
            Ok(plan.every.into_iter().fold(view.map_err(|error| entry.refuse(error))?, View::every))
        };
        let views = plan.views.iter().map(view).collect::<Result<_>>()?;
        let columns = stored_columns(plan, &metrics.formulas(), options);
        let formulas = select(columns.as_deref(), metrics.formulas());
        let names = Arc::new(Names {
            factors: design.factors.iter().map(|factor| factor.name.clone()).collect(),
            metrics: formulas.iter().map(|(name, _)| name.clone()).collect(),
        });
        let (precision, goal) = (aim(&plan.precision, &names)?, aim(&plan.goal, &names)?);

        let (mut inputs, mut files) = (HashMap::new(), Vec::new());
        let own = plan.input.iter().map(|path| (String::new(), path.clone()));
        let levels = design.input_levels().filter(|level| !level.is_empty());
        for (level, path) in own.chain(levels.map(|level| (level.clone(), plan.folder.join(level))))
        {
            if let std::collections::hash_map::Entry::Vacant(slot) = inputs.entry(level) {
                files.push(manifest::input(&path)?);
                slot.insert(subject.read_events(EventReader::open(&path, &plan.input_options)?)?);
            }
        }
        let mut manifest =
            Manifest::new(plan, &design, probe.part().name(), &metrics.formulas(), files);
        // Taken first, since another rank may not see the folder.
        let mut fingerprint = Digest::default();
        fingerprint.add(manifest.text().as_bytes());
        manifest.set_metrics(&formulas);
        let mut notes = advice::notes(plan, &design, (probe.part(), &context), &formulas);
        notes.extend(metrics.notes(probe.part()));
        let views_folder = options.folder.join(VIEWS);
        Ok(Self {
            subject,
            plan,
            design,
            names,
            manifest,
            fingerprint,
            notes,
            columns,
            precision,
            goal,
            metrics,
            inputs,
            views,
            views_folder,
            reads_warmup: context.was_warmup_read(),
            tables,
        })
    }

    /// The model, for its diagram.
    pub(crate) fn probe(&self) -> Result<DynSimulation<'a>> {
        Ok(probe(self.subject, self.plan, &self.design, &self.tables)?.0)
    }

    /// Each metric's name and formula.
    pub(crate) fn formulas(&self) -> Vec<(String, String)> {
        self.manifest.metrics()
    }

    /// Those of a run's values that the study stores.
    pub(super) fn stored_values(&self, all: Vec<f64>) -> Vec<f64> {
        select(self.columns.as_deref(), all)
    }

    /// The files that the study reads, as far as they are known before it runs.
    pub(crate) fn files_read(&self) -> Vec<PathBuf> {
        let levels = self.design.input_levels().map(|level| self.plan.folder.join(level));
        let tables = self.tables.files();
        self.plan.input.iter().chain(&self.plan.rows).cloned().chain(levels).chain(tables).collect()
    }

    pub(crate) fn may_never_end(&self) -> bool {
        let has_until = self.design.factors.iter().any(|factor| factor.role == Role::Until);
        self.plan.until.is_none() && !has_until && self.inputs.is_empty()
    }

    /// The arguments with which `run` repeats the job.
    pub(crate) fn repeat(&self, job: &StudyJob) -> Vec<String> {
        let mut words = vec!["run".to_owned()];
        let level = self.design.level(Role::Input, &job.levels).filter(|level| !level.is_empty());
        let input = level.map(|level| self.plan.folder.join(level)).or(self.plan.input.clone());
        words.extend(input.map(|path| path.display().to_string()));
        words.extend(self.plan.input_options.flags());
        words.extend(self.plan.classic.then(|| "--classic".into()));
        words.extend(self.plan.max_steps_per_date.map(|n| format!("--max-steps-per-date={n}")));
        words.push(format!("--seed={}", job.seed));
        let (until, warmup) = self.design.dates(self.plan, &job.levels);
        words.extend((!until.is_never()).then(|| format!("--until={until}")));
        words.extend(
            (warmup > Time::ZERO && self.reads_warmup).then(|| format!("--warmup={warmup}")),
        );
        let fixed = self.plan.fixed.iter().map(|entry| (&entry.name, &entry.value));
        let factors = self.design.factors.iter().zip(&*job.levels);
        let factors = factors.filter(|(factor, _)| factor.role == Role::Parameter);
        let all = fixed.chain(factors.map(|(factor, level)| (&factor.name, level)));
        // `run` has no plan, beside which to look for a table.
        let tables = self.tables.digests();
        words.extend(all.map(|(name, value)| match tables.contains_key(value) {
            true => format!("--set={name}={}", self.tables.resolve(value.as_ref()).display()),
            false => format!("--set={name}={value}"),
        }));
        words
    }

    fn view_writer(&self, job: &StudyJob) -> Result<Option<SampleWriter>> {
        if self.plan.views.is_empty() {
            return Ok(None);
        }
        let folder = &self.views_folder;
        std::fs::create_dir_all(folder)
            .map_err(|error| Error::writing(folder.display(), &error))?;
        let file = folder.join(format!("{}-{}.csv", job.scenario, job.replica));
        SampleWriter::new(Destination::create_alone(&file)?, Format::Csv).map(Some)
    }

    fn measure(&self, job: &StudyJob) -> Result<Result<Vec<f64>>> {
        let settings = subject::settings(job.seed, self.plan.classic);
        let limit = self.plan.max_steps_per_date.into_iter();
        let settings = limit.fold(settings, Settings::max_steps_per_date);
        let (until, warmup) = self.design.dates(self.plan, &job.levels);
        check_period(self.plan.every, until)?;
        let context = BuildContext::new(job.seed, warmup, until, Arc::clone(&self.tables));
        let parameters = self.design.parameters(&job.levels)?;
        let mut simulation = self.subject.start(&parameters, &context, settings)?;
        if let Err(changed) = self.tables.check_unchanged() {
            return Ok(Err(changed));
        }
        let events = self.inputs.get(self.design.level(Role::Input, &job.levels).unwrap_or(""));
        let setting = self.metrics.setting(&parameters, until, warmup);
        let mut meter = Meter::new(&self.metrics, &setting);
        let Meter { samples, outputs, inner, .. } = &mut meter;
        let measured = Views::new(self.metrics.views.iter().cloned(), |sample| samples.add(sample));
        let mut writer = self.view_writer(job)?;
        let recorded = writer.as_mut().map(|writer| {
            Views::new(self.views.iter().cloned(), move |sample| Ok(writer.write(sample)?))
        });
        let ran = timeout::within(self.plan.timeout, |pause| {
            let monitor = &mut (measured, (recorded, inner));
            let mut feed = Feed::new(events.map(|events| &**events));
            let sink = |date, message: DynMessage<'_>| outputs.add(date, message);
            let is_over = feed.advance(&mut simulation, (until, pause), monitor, sink)?;
            Ok(is_over.then(|| simulation.watched(monitor).finish()).transpose()?)
        });
        let measured = meter.finish(simulation.now());
        if measured.is_ok() {
            ran?;
            writer.map(|writer| writer.finish(simulation.now())).transpose()?;
        }
        Ok(measured.map(|measured| measured.values))
    }
}

impl Runner for Experiment<'_> {
    fn run(&self, job: &StudyJob) -> Result<Outcome> {
        match panics::catch("the model", || self.measure(job)) {
            // The inner error is a mistake in the plan that only a run could bring to light.
            Ok(values) => values.map(Ok),
            Err(error) if error.kind() == ErrorKind::Output => Err(error),
            Err(error) => Ok(Err(error.to_string())),
        }
    }

    fn name(&self, job: &StudyJob) -> String {
        let levels =
            self.design.factors.iter().zip(&*job.levels).filter(|(f, _)| f.role != Role::Seed);
        let levels = levels.map(|(factor, level)| format!("{}={level}, ", factor.name));
        names::printable(&format!("{}seed={}", levels.collect::<String>(), job.seed))
    }

    fn fingerprint(&self) -> Digest {
        self.fingerprint
    }

    fn tables(&self) -> &TableLog {
        &self.tables
    }
}

fn probe<'a>(
    subject: &'a dyn Subject,
    plan: &Plan,
    design: &Design,
    tables: &Arc<TableLog>,
) -> Result<(DynSimulation<'a>, BuildContext)> {
    let start = |index| {
        let scenario = design.scenario(index);
        let (seed, (until, warmup)) = (scenario.first_seed, design.dates(plan, &scenario.levels));
        let context = BuildContext::new(seed, warmup, until, Arc::clone(tables));
        let parameters = design.parameters(&scenario.levels)?;
        Ok((subject.start(&parameters, &context, subject::settings(0, false))?, context))
    };
    let stride = (design.scenarios / PROBES).max(1);
    let mut others = (1..design.scenarios.min(PROBES)).map(|index| start(index * stride));
    start(0).or_else(|error| others.find(Result::is_ok).unwrap_or(Err(error)))
}

/// A study that began when there were fewer default metrics goes on with those that it has.
fn stored_columns(
    plan: &Plan,
    formulas: &[(String, String)],
    options: &StudyOptions,
) -> Option<Vec<usize>> {
    let stored = Folder::resumed_manifest(&options.folder, options.old)?;
    let is_kept = plan.metrics.is_empty() && stored.version() < manifest::VERSION;
    let place = |metric| formulas.iter().position(|formula| formula == metric);
    is_kept.then(|| stored.metrics()).as_ref()?.iter().map(place).collect()
}

fn select<T: Clone>(columns: Option<&[usize]>, all: Vec<T>) -> Vec<T> {
    columns.map(|columns| columns.iter().map(|&at| all[at].clone()).collect()).unwrap_or(all)
}

/// The index of the metric that `entry` names.
fn aim<T: Copy>(entry: &Option<Entry<T>>, all: &Names) -> Result<Option<(usize, T)>> {
    let Some(entry) = entry else { return Ok(None) };
    let known = all.metrics.iter().map(String::as_str);
    match names::position(&entry.name, known.clone()) {
        Some(index) => Ok(Some((index, entry.value))),
        None => Err(entry.refuse(names::unknown("metric", &entry.name, known))),
    }
}
