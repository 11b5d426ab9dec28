//! `run --metric`.

use std::path::PathBuf;

use devs_runtime::inspect::{Part, TypeShape};
use devs_runtime::{Time, Value};

use crate::error::{Error, Result, tell};
use crate::formats::data::json::{self, NonFinite};
use crate::formats::data::parameters::Parameters;
use crate::formats::names::quoted;
use crate::formats::output::csv::Row;
use crate::formats::output::{Destination, Format};
use crate::studies::metrics::{Measured, Metrics};
use crate::studies::plan::Entry;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Metrics")]
pub(super) struct MetricFlags {
    /// Write a metric, such as `mean(done.wait)` or `line=mean(clerk.waiting)`, in place of the outputs
    #[arg(long, value_name = "[NAME=]FORMULA", allow_hyphen_values = true)]
    pub(super) metric: Vec<String>,
    /// Write the metrics to this file, and the outputs or views as usual
    #[arg(long, value_name = "FILE", requires = "metric")]
    pub(super) metric_out: Option<PathBuf>,
}

/// A formula with no name is its own.
fn entry(text: &str) -> Entry<String> {
    let is_name = |name: &str| name.chars().all(|it| it.is_alphanumeric() || " _-.".contains(it));
    let named = text.split_once('=').filter(|(name, rest)| is_name(name) && !rest.starts_with('='));
    let (name, formula) = named.unwrap_or((text, text));
    Entry::unplaced(name.trim(), formula.trim().to_owned())
}

impl MetricFlags {
    /// `mode` is a way to run that does not pass on the messages of inner models.
    pub(super) fn metrics(
        &self,
        model: (Part<'_>, &Parameters),
        outputs: TypeShape,
        every: Option<Time>,
        mode: Option<&str>,
    ) -> Result<Metrics> {
        let entries: Vec<_> = self.metric.iter().map(|text| entry(text)).collect();
        let mut metrics = Metrics::new(&entries, model, every)?;
        let doubts = metrics.check_types(model.0, outputs)?;
        if let Some((name, mode)) = metrics.with_inner_port().zip(mode) {
            return Err(Error::input(format_args!(
                "{}: the port of an inner model cannot be measured {mode}; couple it to an output \
                 of the top model",
                quoted(name)
            )));
        }
        doubts.into_iter().chain(metrics.notes(model.0)).for_each(|note| tell("note", note));
        Ok(metrics)
    }

    /// Whether they take the place of the outputs.
    pub(super) fn are_the_result(&self) -> bool {
        !self.metric.is_empty() && self.metric_out.is_none()
    }
}

/// A row for each metric, and then one for each of its groups.
pub(super) fn write(
    (mut sink, format): (Destination, Format),
    metrics: &Metrics,
    measured: &Measured,
) -> Result<()> {
    let mut headings = vec!["metric"];
    for heading in metrics.metrics.iter().flat_map(|metric| &metric.groups).map(|it| &it.heading) {
        headings.extend((!headings.contains(&heading.as_str())).then_some(heading.as_str()));
    }
    headings.push("value");
    let mut row = Row::default();
    if format == Format::Csv {
        row.texts(&headings).end(|line| sink.write(line))?;
    }
    for ((metric, whole), groups) in
        metrics.metrics.iter().zip(&measured.values).zip(&measured.groups)
    {
        let groups = groups.iter().map(|(labels, value)| (&labels[..], value));
        for (labels, value) in [(&[][..], whole)].into_iter().chain(groups) {
            let label = |heading: &&str| match metric
                .groups
                .iter()
                .position(|own| own.heading == *heading)
                .and_then(|at| labels.get(at))
            {
                // An empty cell is for all groups together.
                Some(Value::Empty) => Value::Text("None".into()),
                label => label.cloned().unwrap_or(Value::Empty),
            };
            let value = if value.is_nan() { Value::Empty } else { Value::Float(*value) };
            let labels = headings[1..headings.len() - 1].iter().map(label);
            let cells: Vec<_> = [Value::Text(metric.entry.name.clone())]
                .into_iter()
                .chain(labels)
                .chain([value])
                .collect();
            sink.write(&match format {
                Format::Csv => cells.iter().fold(&mut row, Row::value).end(str::to_owned),
                _ => json::line(headings.iter().copied().zip(&cells), NonFinite::Null),
            })?;
        }
    }
    sink.finish()
}
