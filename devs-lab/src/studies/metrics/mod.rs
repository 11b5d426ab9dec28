//! Metrics: numbers from a run's observations and messages, by formulas.
//!
//! The [`Binder`] turns each statistic of the formulas into a [`Measure`]. In a run, a [`Meter`] has a
//! counter for each measure of messages, and a gauge for each of observations.

mod accumulator;
mod binder;
mod gauge;
mod groups;
mod inside;
mod messages;
mod meter;
mod odd_names;
mod plan;
mod profile;
mod shortcut;
mod signal;
mod sketch;
mod types;

use devs_runtime::inspect::Part;
use devs_runtime::view::View;
use devs_runtime::{Time, Value};

use binder::Binder;
pub(crate) use groups::{GroupColumn, order as group_order};
pub(crate) use meter::Meter;
use plan::{Measure, MeasureSource};
pub(crate) use profile::{Bin, TREND_INTERVALS};

use super::expression::{Doubts, Formula, Operand, Scope, Statistic, paths};
use super::plan::Entry;
use crate::error::{Error, Result};
use crate::formats::data::is_numeric;
use crate::formats::data::parameters::Parameters;
use crate::formats::names::quoted;
use crate::formats::structure::ModelTree;

#[derive(Clone)]
pub(crate) struct Metrics {
    pub(crate) metrics: Vec<Metric>,
    /// The observations that they read, each once.
    pub(crate) views: Vec<View>,
    /// Each with the first metric that needs it.
    measures: Vec<(Measure, usize)>,
    parameters: Vec<String>,
    /// The measures whose values a run hands back.
    histograms: Vec<usize>,
    /// How many models the view with the most of them reads, at the start.
    most_members: usize,
}

#[derive(Clone)]
pub(crate) struct Metric {
    /// The name and the text.
    pub(crate) entry: Entry<String>,
    pub(crate) groups: Vec<GroupColumn>,
    formula: Formula,
    measures: Vec<usize>,
}

/// What the metrics need to know of one run.
pub(crate) struct Setting {
    warmup: Time,
    parameters: Vec<Value>,
    texts: groups::Texts,
}

/// The results of one run, by metric. NaN is no value.
#[derive(Default)]
pub(crate) struct Measured {
    /// With all groups together.
    pub(crate) values: Vec<f64>,
    /// The labels and the value of each group that came up, in rising order.
    pub(crate) groups: Vec<Vec<(Vec<Value>, f64)>>,
    /// See [`Metrics::with_histograms`].
    pub(crate) histograms: Vec<Vec<Bin>>,
}

impl Metrics {
    /// For models like `top`, whose observations are also sampled with the period `every`.
    pub(crate) fn new(
        entries: &[Entry<String>],
        (top, parameters): (Part<'_>, &Parameters),
        every: Option<Time>,
    ) -> Result<Self> {
        let (mut binder, mut metrics) = (Binder::new(top, parameters, entries, every), Vec::new());
        for (position, entry) in entries.iter().enumerate() {
            let bound =
                binder.metric(position).map_err(|error| entry.blame(error.at(quoted(&entry.name))));
            let (formula, measures, groups) = bound?;
            let groups = GroupColumn::all(&groups);
            metrics.push(Metric { entry: entry.clone(), groups, formula, measures });
        }
        let Binder { views, measures, parameters, .. } = binder;
        let members = |view: &View| {
            let mut count = 0;
            view.owners().visit(top, |_, _| count += 1);
            count
        };
        let most_members = views.iter().map(members).max().unwrap_or(0);
        Ok(Self { metrics, views, measures, parameters, histograms: Vec::new(), most_members })
    }

    /// The mean of every numeric observation, and the count of every output port.
    pub(crate) fn defaults(top: Part<'_>) -> Vec<Entry<String>> {
        let observations =
            ModelTree::of(top).observations().into_iter().filter(|(_, of)| is_numeric(of));
        let means = observations.map(|(path, _)| Entry::unplaced(&path, format!("mean({path})")));
        let ports = top.description().outputs.into_iter();
        means
            .chain(ports.map(|port| Entry::unplaced(port.name, format!("count({})", port.name))))
            .collect()
    }

    /// `count(port)`, if `formula` is `count(port.field)`. In a study of version 1 they are the same.
    pub(crate) fn as_count_of_messages(formula: &str, top: Part<'_>) -> Option<String> {
        let (name, inside) = formula.trim().strip_suffix(')')?.split_once('(')?;
        let (port, _) = inside.trim().split_once('.')?;
        let is_count = Statistic::named(name) == Ok(Statistic::Count);
        (is_count && paths::port(port, top).is_some()).then(|| format!("count({port})"))
    }

    /// Whether a formula names a parameter.
    pub(crate) fn read_parameters(&self) -> bool {
        !self.parameters.is_empty()
    }

    /// Each metric's value for a group that never came up in a run: 0 for a count, NaN for a mean.
    pub(crate) fn of_empty_group(&self, setting: &Setting) -> Vec<f64> {
        let value = |metric: &Metric| {
            let inputs = |number: usize| Some(Operand::Float(self.measures[number].0.of_nothing()));
            let doubts = &Doubts::default();
            let scope = Scope { inputs: &inputs, parameters: &setting.parameters, doubts };
            metric.formula.value(&scope).number().unwrap_or(f64::NAN)
        };
        self.metrics.iter().map(value).collect()
    }

    pub(crate) fn setting(&self, parameters: &Parameters, until: Time, warmup: Time) -> Setting {
        let parameters = values_of(&self.parameters, parameters, (until, warmup));
        Setting { warmup, parameters, texts: groups::Texts::default() }
    }

    /// The name of a metric that reads a port of an inner model.
    pub(crate) fn with_inner_port(&self) -> Option<&str> {
        let is_inner =
            |source: &_| matches!(source, MeasureSource::Messages(port) if port.senders.is_some());
        let (_, metric) = self.measures.iter().find(|(measure, _)| is_inner(&measure.source))?;
        Some(&self.metrics[*metric].entry.name)
    }

    /// Where a metric may not be what was meant.
    pub(crate) fn notes(&self, top: Part<'_>) -> Vec<String> {
        let note = |(measure, metric): &(Measure, usize)| {
            let MeasureSource::Observations(signal, Some(Statistic::Sum)) = &measure.source else {
                return None;
            };
            let (members, name) =
                (signal.members.as_ref()?, quoted(&self.metrics[*metric].entry.name));
            (measure.statistic == Statistic::Mean && is_dynamic(members, top)).then(|| {
                format!(
                    "{name} counts the mean of each of `{members}` in full, however short its life; \
                     the mean of their total is `mean(sum(..))`"
                )
            })
        };
        let drifts = self.views.iter().filter(|view| view.may_miss_changes(top)).map(|view| {
            format!(
                "`{view}` takes `cx`, so it may change between events, and is read only at them; \
                 `--every`, or a plan's `every`, reads it in between too"
            )
        });
        self.measures.iter().filter_map(note).chain(drifts).collect()
    }

    fn refuse(&self, metric: usize, cause: String) -> Error {
        let entry = &self.metrics[metric].entry;
        entry.blame(Error::input(cause).at(quoted(&entry.name)))
    }
}

/// What the words `names`, which are parameters or dates of a run, stand for.
pub(crate) fn values_of(
    names: &[String],
    all: &Parameters,
    (until, warmup): (Time, Time),
) -> Vec<Value> {
    let value = |name: &String| match (all.find(name), name.as_str()) {
        (Some((_, value)), _) => value.clone(),
        (None, "until") => Value::Time(until),
        (None, "warmup") => Value::Time(warmup),
        _ => Value::Empty,
    };
    names.iter().map(value).collect()
}

/// The name of the parameter or the date that `word` is.
pub(crate) fn parameter_named(word: &str, all: &Parameters) -> Option<String> {
    let name = paths::dotted(word);
    // Not as loosely as in a plan's keys, since the variant `Vip` is not the parameter `vip`.
    let is_known = all.find(&name).is_some_and(|(own, _)| own == name);
    (is_known || ["until", "warmup"].contains(&word)).then_some(name)
}

/// Whether the models at `path` can come and go.
fn is_dynamic(path: &str, part: Part<'_>) -> bool {
    let (level, rest) = path.split_once('.').unwrap_or((path, ""));
    let mut named = part.components().filter(|each| level.split('[').next() == Some(each.name()));
    named.any(|component| {
        component.is_dynamic()
            || component.members().take(1).any(|(_, member)| is_dynamic(rest, member))
    })
}
