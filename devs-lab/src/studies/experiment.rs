//! A plan bound to a model: checked, with its inputs read, and ready to make any of its runs.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use devs_runtime::inspect::Part;
use devs_runtime::view::View;
use devs_runtime::{DynSimulation, Time};

use super::folder::{Folder, VIEWS};
use super::manifest::{self, Manifest};
use super::metrics::Metrics;
use super::optimize::Criteria;
use super::outputs::KeptOutputs;
use super::results::Names;
use super::tables::Tables;
use super::{StudyOptions, advice};
use crate::error::Result;
use crate::formats::data::parameters::Parameters;
use crate::formats::input::EventReader;
use crate::formats::names;
use crate::formats::output::check_period;
use crate::runs::context::BuildContext;
use crate::runs::digest::Digest;
use crate::runs::events::Events;
use crate::runs::subject::{self, Subject};
use crate::runs::tables::TableLog;
use crate::studies::plan::{Design, Entry, Plan, Precision, Role};

/// How many scenarios are tried for one that builds, to check the plan's paths against.
const PROBES: u64 = 1000;

pub(crate) struct Experiment<'a> {
    pub(super) subject: &'a dyn Subject,
    pub(crate) plan: &'a Plan,
    pub(crate) design: Design,
    pub(crate) names: Arc<Names>,
    pub(super) manifest: Manifest,
    pub(super) fingerprint: Digest,
    /// What the user should know before the runs.
    pub(crate) notes: Vec<String>,
    /// Each with the index of its metric.
    pub(super) precision: Vec<(usize, Precision)>,
    pub(crate) criteria: Option<Criteria>,
    pub(super) metrics: Metrics,
    /// The same for a run that is profiled, and the metrics behind each histogram.
    pub(super) with_histograms: (Metrics, Vec<Vec<usize>>),
    pub(super) outputs: KeptOutputs,
    /// Which of them are stored, if not all are.
    columns: Option<Vec<usize>>,
    /// The events for each level of the factor `input`; those of the plan's own are under "".
    pub(super) inputs: HashMap<String, Box<dyn Events>>,
    pub(super) views: Vec<View>,
    pub(super) views_folder: PathBuf,
    /// Whether the model is built with a look at the warm-up.
    pub(super) reads_warmup: bool,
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
        let stored = Folder::resumed_manifest(&options.folder, options.old);
        let stored = stored.filter(|stored| stored.version() < manifest::VERSION);
        let mut entries = if plan.metrics.is_empty() {
            Metrics::defaults(probe.part())
        } else {
            plan.metrics.clone()
        };
        Criteria::add_statistics(plan, &mut entries);
        let written: Vec<_> =
            entries.iter().map(|it| (it.name.clone(), it.value.clone())).collect();
        let mut notes =
            if stored.is_some() { keep_old_counts(&mut entries, probe.part()) } else { Vec::new() };
        let mut metrics = Metrics::new(&entries, (probe.part(), &design.base), plan.every)?;
        notes.extend(metrics.check_types(probe.part(), subject.output_shape())?);
        let view = |entry: &Entry<()>| {
            let view =
                View::new(&entry.name).and_then(|view| view.check(probe.part()).map(|()| view));
            Ok(plan.every.into_iter().fold(view.map_err(|error| entry.refuse(error))?, View::every))
        };
        let views = plan.views.iter().map(view).collect::<Result<_>>()?;
        let columns = stored
            .filter(|_| plan.metrics.is_empty())
            .and_then(|old| stored_columns(&old, &written));
        let formulas = select(columns.as_deref(), written.clone());
        let style = |(name, _): &(String, _)| plan.styles.iter().find(|it| it.name == *name);
        let heading = |(name, formula): &(String, String)| {
            if plan.metrics.is_empty() { formula } else { name }.clone()
        };
        let mut names = Names {
            factors: design.factors.iter().map(|factor| factor.name.clone()).collect(),
            metrics: formulas.iter().map(|(name, _)| name.clone()).collect(),
            are_labelled: design.factors.iter().any(|factor| {
                factor.role == Role::Label && factor.levels.count() == Some(design.scenarios)
            }),
            headings: formulas.iter().map(heading).collect(),
            styles: formulas
                .iter()
                .map(|it| style(it).map(|it| it.value.clone()).unwrap_or_default())
                .collect(),
            groups: select(
                columns.as_deref(),
                metrics.metrics.iter().map(|it| it.groups.clone()).collect(),
            ),
        };
        let precision =
            plan.precision.iter().map(|entry| aim(entry, &names)).collect::<Result<_>>()?;
        let criteria = Criteria::new(plan, &design, &names, &formulas)?;
        criteria.iter().for_each(|criteria| criteria.add_targets(&mut names.styles));
        let names = Arc::new(names);
        let outputs =
            KeptOutputs::new(&plan.outputs, probe.part(), &rows(&names, &design), &options.folder)?;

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
        let mut manifest = Manifest::new(plan, &design, probe.part().name(), &written, files);
        // Taken first, since another rank may not see the folder.
        let mut fingerprint = Digest::default();
        fingerprint.add(manifest.text().as_bytes());
        fingerprint.add(notes.concat().as_bytes());
        manifest.set_metrics(&formulas);
        notes.extend(advice::notes(plan, &design, (probe.part(), &context), &formulas));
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
            criteria,
            with_histograms: metrics.with_histograms(),
            metrics,
            outputs,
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

    fn stored_place(&self, metric: usize) -> Option<usize> {
        self.columns
            .as_ref()
            .map_or(Some(metric), |columns| columns.iter().position(|it| *it == metric))
    }

    /// For each trend of a profile, its metric.
    pub(crate) fn trend_metrics(&self) -> Vec<Option<usize>> {
        self.metrics.with_a_trend().into_iter().map(|metric| self.stored_place(metric)).collect()
    }

    /// For each histogram of a profile, what it is of and the metrics that it is behind.
    pub(crate) fn histograms(&self) -> Vec<(String, Vec<usize>)> {
        let (metrics, owners) = &self.with_histograms;
        let stored =
            |all: &Vec<usize>| all.iter().filter_map(|&it| self.stored_place(it)).collect();
        metrics.histogram_names().into_iter().zip(owners.iter().map(stored)).collect()
    }

    pub(crate) fn views_file(&self, scenario: u64, replica: u32) -> PathBuf {
        self.views_folder.join(format!("{scenario}-{replica}.csv"))
    }

    pub(super) fn rows(&self) -> Tables {
        rows(&self.names, &self.design)
    }

    /// The parameters with the types that the model sees, if a metric reads any. A level is only text.
    pub(super) fn as_read(&self, parameters: Parameters) -> Result<Parameters> {
        if self.metrics.read_parameters() {
            self.subject.normalize(&parameters)
        } else {
            Ok(parameters)
        }
    }

    /// By metric, the value of a group that a run with these levels lacks.
    pub(super) fn of_empty_group(&self, levels: &[String]) -> Vec<f64> {
        let (until, warmup) = self.design.dates(self.plan, levels);
        let parameters = self.design.parameters(levels).and_then(|given| self.as_read(given));
        let parameters = parameters.as_ref().unwrap_or(&self.design.base);
        self.metrics.of_empty_group(&self.metrics.setting(parameters, until, warmup))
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
fn stored_columns(stored: &Manifest, formulas: &[(String, String)]) -> Option<Vec<usize>> {
    stored
        .metrics()
        .iter()
        .map(|metric| formulas.iter().position(|formula| formula == metric))
        .collect()
}

/// In a study of version 1, `count(port.field)` counts every message. Returns a note for each.
fn keep_old_counts(entries: &mut [Entry<String>], top: Part<'_>) -> Vec<String> {
    let keep = |entry: &mut Entry<String>| {
        entry.value = Metrics::as_count_of_messages(&entry.value, top)?;
        Some(format!(
            "{} counts every message, as it did when this study began; after `--fresh` it leaves out \
             those whose field is `false`, `None` or NaN",
            names::quoted(&entry.name)
        ))
    };
    entries.iter_mut().filter_map(keep).collect()
}

fn rows(names: &Arc<Names>, design: &Design) -> Tables {
    Tables::new(Arc::clone(names), design.factors.iter().map(|factor| factor.is_text).collect())
}

fn select<T: Clone>(columns: Option<&[usize]>, all: Vec<T>) -> Vec<T> {
    columns.map(|columns| columns.iter().map(|&at| all[at].clone()).collect()).unwrap_or(all)
}

/// The index of the metric that `entry` names.
fn aim<T: Copy>(entry: &Entry<T>, all: &Names) -> Result<(usize, T)> {
    let known = all.metrics.iter().map(String::as_str);
    match names::position(&entry.name, known.clone()) {
        Some(index) => Ok((index, entry.value)),
        None => Err(entry.refuse(names::unknown("metric", &entry.name, known))),
    }
}
