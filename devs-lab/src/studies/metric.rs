//! Metrics: one number each from a run's observations or outputs.

use devs_runtime::inspect::Part;
use devs_runtime::view::{Sample, Summaries, Summary, View};
use devs_runtime::{Time, Value};

use crate::error::{Error, Result};
use crate::formats::data::{Emitted, is_numeric};
use crate::formats::names;
use crate::formats::structure::ModelTree;
use crate::studies::plan::{Entry, Measure, Plan, Statistic};

pub(super) struct Metrics {
    /// Each metric's name and formula.
    pub(super) formulas: Vec<(String, String)>,
    metrics: Vec<Entry<Metric>>,
    /// The observations that they read, each once.
    pub(super) views: Vec<View>,
}

struct Metric {
    measure: Measure,
    source: MetricSource,
}

enum MetricSource {
    /// `leaf` is how the paths of its summaries end.
    View {
        index: usize,
        leaf: String,
    },
    Output {
        port: &'static str,
        field: String,
    },
}

impl Metrics {
    pub(super) fn new(plan: &Plan, top: Part<'_>) -> Result<Self> {
        let entries = if plan.metrics.is_empty() { &defaults(top) } else { &plan.metrics };
        let formulas = entries.iter().map(|e| (e.name.clone(), e.value.clone())).collect();
        let mut all = Self { formulas, metrics: Vec::new(), views: Vec::new() };
        for entry in entries {
            let metric = all.metric(&entry.value, plan.every, top);
            let value =
                metric.map_err(|error| entry.blame(error.at(names::quoted(&entry.name))))?;
            all.metrics.push(Entry { name: entry.name.clone(), value, place: entry.place.clone() });
        }
        Ok(all)
    }

    fn metric(&mut self, formula: &str, every: Option<Time>, top: Part<'_>) -> Result<Metric> {
        let measure = Measure::parse(formula)?;
        let (first, field) = measure.path.split_once('.').unwrap_or((&measure.path, "value"));
        let ports = top.description().outputs;
        if let Some(port) = ports.iter().find(|port| port.name == first) {
            if measure.across.is_some() {
                return Err(Error::input("an output port takes one statistic, not two"));
            }
            let source = MetricSource::Output { port: port.name, field: field.to_owned() };
            return Ok(Metric { measure, source });
        }
        let ports = ports.iter().map(|port| port.name);
        let is_for_messages = matches!(measure.statistic, Statistic::Sum | Statistic::Count);
        let (view, field) = match observation(&measure.path, top) {
            Ok(_) if is_for_messages => {
                return Err(Error::input("an observation takes `mean`, `min`, `max` or `last`"));
            }
            Err(_) if is_for_messages || names::nearest(first, ports.clone()).is_some() => {
                return Err(Error::input(names::unknown("output port", first, ports)));
            }
            found => found?,
        };
        check_field(&view, field, top)?;
        let leaf = [view.observation(), field].join(".").trim_end_matches('.').to_owned();
        let view = every.into_iter().fold(view.on_change().at_finish(), View::every);
        let index = self.views.iter().position(|known| *known == view).unwrap_or(self.views.len());
        self.views.extend((index == self.views.len()).then_some(view));
        Ok(Metric { measure, source: MetricSource::View { index, leaf } })
    }

    pub(super) fn start(&self, warmup: Time) -> (Gauges, Counters<'_>) {
        let gauges = Gauges(vec![Summaries::new().warmup(warmup); self.views.len()]);
        let totals = vec![Totals::default(); self.metrics.len()];
        (gauges, Counters { metrics: &self.metrics, warmup, totals, mistake: None })
    }

    pub(super) fn values(&self, gauges: &Gauges, counters: &Counters<'_>, end: Time) -> Vec<f64> {
        let summaries: Vec<_> = gauges.0.iter().map(|summaries| summaries.at(end)).collect();
        let value = |(metric, totals): (&Entry<Metric>, &Totals)| match &metric.value {
            Metric { measure, source: MetricSource::Output { .. } } => {
                totals.get(measure.statistic)
            }
            Metric { .. } if end < counters.warmup => f64::NAN,
            Metric { measure, source: MetricSource::View { index, leaf } } => {
                across(measure, &summaries[*index], leaf)
            }
        };
        self.metrics.iter().zip(&counters.totals).map(value).collect()
    }
}

/// The mean of every numeric observation, and the count of every output port.
fn defaults(top: Part<'_>) -> Vec<Entry<String>> {
    let observations =
        ModelTree::of(top).observations().into_iter().filter(|(_, of)| is_numeric(of));
    let means = observations.map(|(path, _)| Entry::unplaced(&path, format!("mean({path})")));
    let ports = top.description().outputs.into_iter();
    means
        .chain(ports.map(|port| Entry::unplaced(port.name, format!("count({})", port.name))))
        .collect()
}

/// Splits `path` into an observation and the field of its value, which may be empty.
fn observation<'p>(path: &'p str, top: Part<'_>) -> Result<(View, &'p str)> {
    let view = |path| View::new(path).and_then(|view| view.check(top).map(|()| view));
    view(path).map(|whole| (whole, "")).or_else(|error| {
        let mut splits = path.rmatch_indices('.').take(16);
        let split = splits.find_map(|(dot, _)| Some((view(&path[..dot]).ok()?, &path[dot + 1..])));
        split.ok_or_else(|| Error::input(error))
    })
}

/// Refuses what the observation's first value shows can never be a number.
fn check_field(view: &View, field: &str, top: Part<'_>) -> Result<()> {
    let mut first = None;
    view.owners().visit(top, |_, owner| _ = first.get_or_insert(owner));
    let Some((owner, value)) = first.and_then(|o| Some((o, o.observe(view.observation())?))) else {
        return Ok(());
    };
    let functions = owner.description().functions;
    let is_map =
        functions.iter().any(|f| f.name == view.observation() && f.answer.contains("Map<"));
    let key = field.split('.').next().unwrap_or_default();
    let cause = match &value {
        Value::Record(fields)
            if !is_map && fields.len() > 1 && fields.iter().all(|f| f.0 != key) =>
        {
            let known = fields.iter().map(|(name, _)| name.as_str());
            match key {
                "" => format!("add one of its fields: {}", names::list(known)),
                _ => names::unknown("field", key, known),
            }
        }
        Value::Text(_) | Value::List(_) | Value::Record(_) if key.is_empty() => {
            "it is no number".into()
        }
        plain if plain.as_f64().is_some() && !key.is_empty() => "it has no fields".into(),
        _ => return Ok(()),
    };
    Err(Error::input(cause).at(format_args!("`{view}`")))
}

fn across(measure: &Measure, summaries: &[Summary], leaf: &str) -> f64 {
    let is_wanted = |path: &str| {
        path.strip_suffix(leaf).is_some_and(|owner| owner.is_empty() || owner.ends_with('.'))
    };
    let mut totals = Totals::default();
    for summary in summaries.iter().filter(|summary| is_wanted(&summary.path)) {
        let value = match measure.statistic {
            Statistic::Min => summary.min,
            Statistic::Max => summary.max,
            Statistic::Last => summary.last.as_f64(),
            _ => summary.mean,
        };
        value.into_iter().for_each(|value| totals.add(value));
    }
    totals.get(measure.across.unwrap_or(match measure.statistic {
        extreme @ (Statistic::Min | Statistic::Max) => extreme,
        _ => Statistic::Mean,
    }))
}

/// The summaries of each of the metrics' views, in one run.
pub(super) struct Gauges(Vec<Summaries>);

impl Gauges {
    pub(super) fn add(&mut self, sample: &Sample<'_>) {
        self.0[sample.view].record(sample);
    }
}

/// The totals of the output ports, in one run.
pub(super) struct Counters<'a> {
    metrics: &'a [Entry<Metric>],
    warmup: Time,
    totals: Vec<Totals>,
    /// A field that the plan names and a message lacks. No run can do better, so the study ends.
    pub(super) mistake: Option<Error>,
}

impl Counters<'_> {
    pub(super) fn are_any(&self) -> bool {
        self.metrics.iter().any(|metric| matches!(metric.value.source, MetricSource::Output { .. }))
    }

    pub(super) fn add(&mut self, at: Time, emitted: &Emitted) -> Result<()> {
        for (metric, totals) in self.metrics.iter().zip(&mut self.totals) {
            let MetricSource::Output { port, field } = &metric.value.source else { continue };
            if *port != emitted.port {
                continue;
            }
            let found = emitted.fields().find(|(name, _)| *name == field);
            let value = match found.map(|(_, value)| value) {
                _ if metric.value.measure.statistic == Statistic::Count => Ok(0.0),
                Some(Value::Empty) => continue,
                Some(value) => value.as_f64().ok_or_else(|| format!("`{field}` is no number")),
                None if field == "time" => Ok(at.as_secs_f64()),
                None => {
                    let known = emitted.names.iter().map(String::as_str);
                    Err(names::unknown("field", field, known.chain(["time"])))
                }
            };
            let refuse = |cause| metric.refuse(format_args!("on the port `{port}`, {cause}"));
            let value = value.map_err(|cause| self.mistake.insert(refuse(cause)).clone())?;
            if at >= self.warmup {
                totals.add(value);
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Totals {
    count: f64,
    sum: f64,
    min: f64,
    max: f64,
    last: f64,
}

impl Default for Totals {
    fn default() -> Self {
        Self { count: 0.0, sum: 0.0, min: f64::NAN, max: f64::NAN, last: f64::NAN }
    }
}

impl Totals {
    fn add(&mut self, value: f64) {
        if value.is_nan() {
            return;
        }
        (self.count, self.sum) = (self.count + 1.0, self.sum + value);
        (self.min, self.max, self.last) = (self.min.min(value), self.max.max(value), value);
    }

    fn get(&self, statistic: Statistic) -> f64 {
        match statistic {
            Statistic::Mean => self.sum / self.count,
            Statistic::Min => self.min,
            Statistic::Max => self.max,
            Statistic::Last => self.last,
            Statistic::Sum => self.sum,
            Statistic::Count => self.count,
        }
    }
}
