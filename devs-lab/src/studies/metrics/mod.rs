//! Metrics: numbers from a run's observations and messages, by formulas.
//!
//! The [`Binder`] turns each statistic of the formulas into a [`Measure`]. In a run, a [`Meter`] has a
//! counter for each measure of messages, and a gauge for each of observations.

mod accumulator;
mod binder;
mod gauge;
mod groups;
mod messages;
mod meter;
mod odd_names;
mod plan;
mod signal;
mod sketch;

use devs_runtime::inspect::Part;
use devs_runtime::view::View;
use devs_runtime::{Time, Value};

use binder::Binder;
pub(crate) use meter::Meter;
use plan::{Measure, MeasureSource};

use super::expression::{Expression, Formula, Statistic};
use super::plan::Entry;
use crate::error::{Error, Result};
use crate::formats::data::is_numeric;
use crate::formats::data::parameters::Parameters;
use crate::formats::names::quoted;
use crate::formats::structure::ModelTree;

pub(crate) struct Metrics {
    pub(crate) metrics: Vec<Metric>,
    /// The observations that they read, each once.
    pub(crate) views: Vec<View>,
    /// Each with the first metric that needs it.
    measures: Vec<(Measure, usize)>,
    parameters: Vec<String>,
}

pub(crate) struct Metric {
    /// The name and the text.
    pub(crate) entry: Entry<String>,
    /// A heading for each thing that it is grouped by.
    pub(crate) groups: Vec<String>,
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
            let heading = |(nth, key): (usize, Expression)| match key {
                Expression::Word(word) => word,
                _ => format!("group {}", nth + 1),
            };
            let groups =
                groups.into_iter().map(|group| group.key).enumerate().map(heading).collect();
            metrics.push(Metric { entry: entry.clone(), groups, formula, measures });
        }
        let Binder { views, measures, parameters, .. } = binder;
        Ok(Self { metrics, views, measures, parameters })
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

    /// Each metric's name and text.
    pub(crate) fn formulas(&self) -> Vec<(String, String)> {
        self.metrics.iter().map(|it| (it.entry.name.clone(), it.entry.value.clone())).collect()
    }

    pub(crate) fn setting(&self, parameters: &Parameters, until: Time, warmup: Time) -> Setting {
        let value = |name: &String| match (parameters.find(name), name.as_str()) {
            (Some((_, value)), _) => value.clone(),
            (None, "until") => Value::Time(until),
            (None, "warmup") => Value::Time(warmup),
            _ => Value::Empty,
        };
        let parameters = self.parameters.iter().map(value).collect();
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
        self.measures.iter().filter_map(note).collect()
    }

    fn refuse(&self, metric: usize, cause: String) -> Error {
        let entry = &self.metrics[metric].entry;
        entry.blame(Error::input(cause).at(quoted(&entry.name)))
    }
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
