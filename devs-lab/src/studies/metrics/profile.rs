//! Further measures that come of a plan's metrics, for the pictures of a report.

use devs_runtime::Time;

use super::binder::place_in;
use super::groups::{GroupBy, Intervals};
use super::plan::{FilteredFormula, Measure, MeasureSource, PortPlan};
use super::{Metric, Metrics};
use crate::studies::expression::{Formula, Operator, Statistic};

/// Into how many intervals a run is cut, to see how it settles.
pub(crate) const TREND_INTERVALS: u64 = 200;
const MOST_TRENDS: usize = 6;
/// Each member keeps a value for every interval, which for more would outweigh the run.
const MOST_MEMBERS: usize = 1000;
const MOST_HISTOGRAMS: usize = 12;

/// How many values lie from `low` to `high`.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Bin {
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) count: f64,
}

/// For a condition such as `answered and wait <= 20`, what it compares with a bound.
fn compared(condition: &Formula) -> Option<&Formula> {
    use Operator::{And, AtLeast, AtMost, Greater, Less, Or};
    match condition {
        Formula::Binary(Less | AtMost | Greater | AtLeast, sides) => match &**sides {
            [Formula::Literal(_) | Formula::Parameter(_), value] | [value, _] => Some(value),
        },
        Formula::Binary(And | Or, sides) => sides.iter().find_map(compared),
        Formula::Not(inner) => compared(inner),
        _ => None,
    }
}

/// What a histogram of `measure` shows. The same values give equal measures, whatever else is read.
fn distribution(measure: &Measure) -> Option<Measure> {
    let MeasureSource::Messages(port) = &measure.source else { return None };
    let is_spread = !matches!(measure.statistic, Statistic::Count | Statistic::Last);
    let value = compared(&measure.term.value).or(is_spread.then_some(&measure.term.value))?;
    let (mut term, mut fields) =
        (FilteredFormula { value: value.clone(), filter: measure.term.filter.clone() }, Vec::new());
    for formula in [&mut term.value].into_iter().chain(&mut term.filter) {
        renumber(formula, &mut |input| place_in(&mut fields, port.fields[input].clone()));
    }
    let source = MeasureSource::Messages(PortPlan { fields, ..port.clone() });
    Some(Measure { statistic: Statistic::Quantile(0.5), term, groups: Vec::new(), source })
}

impl Metrics {
    /// The same metrics, whose runs also hand back the values that they are statistics of. With it
    /// come, for each such histogram, the metrics that it is behind.
    pub(crate) fn with_histograms(&self) -> (Self, Vec<Vec<usize>>) {
        let (mut all, mut owners) = (Vec::new(), Vec::<Vec<usize>>::new());
        for (position, metric) in self.metrics.iter().enumerate() {
            for measure in
                metric.measures.iter().filter_map(|&it| distribution(&self.measures[it].0))
            {
                let place = place_in(&mut all, measure);
                owners.resize(all.len(), Vec::new());
                place_in(&mut owners[place], position);
            }
        }
        owners.truncate(MOST_HISTOGRAMS);
        let mut metrics = self.clone();
        for (measure, owners) in all.into_iter().zip(&owners) {
            metrics.histograms.push(metrics.measures.len());
            metrics.measures.push((measure, owners[0]));
        }
        (metrics, owners)
    }

    /// For each histogram its field, such as `done.wait`, or nothing if it is of arithmetic.
    pub(crate) fn histogram_names(&self) -> Vec<String> {
        let name = |&number: &usize| match &self.measures[number].0 {
            Measure {
                term: FilteredFormula { value: Formula::Input(input), .. },
                source: MeasureSource::Messages(port),
                ..
            } => format!("{}.{}", port.name, port.fields[*input])
                .trim_end_matches(".value")
                .to_owned(),
            _ => String::new(),
        };
        self.histograms.iter().map(name).collect()
    }

    /// The metrics that mean as much of an interval as of a run.
    pub(crate) fn with_a_trend(&self) -> Vec<usize> {
        let adds_up = |&number: &usize| match &self.measures[number].0 {
            Measure { source: MeasureSource::Observations(signal, across), statistic, .. } => {
                let is_few = signal.members.is_none() || self.most_members <= MOST_MEMBERS;
                *statistic == Statistic::Mean
                    && is_few
                    && matches!(across, Some(Statistic::Mean | Statistic::Sum))
            }
            Measure { statistic, .. } => {
                matches!(statistic, Statistic::Mean | Statistic::Sum | Statistic::Count)
            }
        };
        let fits =
            |metric: &Metric| !metric.measures.is_empty() && metric.measures.iter().all(adds_up);
        (0..self.metrics.len()).filter(|&at| fits(&self.metrics[at])).take(MOST_TRENDS).collect()
    }

    /// Those metrics, each grouped by intervals of this `width` alone. They read the same views.
    pub(crate) fn trends(&self, width: Time) -> Self {
        let (intervals, mut measures) = (Intervals { width, period: None }, Vec::new());
        let mut metrics = Vec::new();
        for position in self.with_a_trend() {
            let mut metric = self.metrics[position].clone();
            for number in &mut metric.measures {
                let mut measure = self.measures[*number].0.clone();
                measure.groups = vec![match &mut measure.source {
                    MeasureSource::Observations(..) => GroupBy::Date(intervals),
                    MeasureSource::Messages(port) => {
                        let date = Formula::Input(place_in(&mut port.fields, String::new()));
                        GroupBy::Value(date, Some(intervals))
                    }
                }];
                let known = measures.iter().position(|(known, _)| *known == measure);
                *number = known.unwrap_or(measures.len());
                measures.extend(known.is_none().then_some((measure, metrics.len())));
            }
            let old = &self.metrics[position].measures;
            renumber(&mut metric.formula, &mut |input| {
                old.iter().position(|it| *it == input).map_or(input, |at| metric.measures[at])
            });
            metrics.push(metric);
        }
        Self { metrics, measures, histograms: Vec::new(), ..self.clone() }
    }
}

fn renumber(formula: &mut Formula, new: &mut dyn FnMut(usize) -> usize) {
    match formula {
        Formula::Literal(_) | Formula::Parameter(_) => {}
        Formula::Input(input) => *input = new(*input),
        Formula::InputOr(input, other) => {
            *input = new(*input);
            renumber(other, new);
        }
        Formula::TruthOr(inner, _)
        | Formula::IsVariant(inner, _)
        | Formula::IsMissing(inner)
        | Formula::Not(inner) => renumber(inner, new),
        Formula::Binary(_, sides) => sides.iter_mut().for_each(|side| renumber(side, new)),
    }
}
