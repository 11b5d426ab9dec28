//! Metrics with `by`: a curve with its band over intervals, and else a table.

use super::axis::{Axis, seconds};
use super::chart::{Chart, Curve, MOST_SERIES};
use super::numbers::{drawn, name, percent, varying};
use super::page::Page;
use super::tables::group_table;
use crate::studies::expression::parse_grouped;
use crate::studies::{Estimate, Experiment, Names, Scenario};

const MOST_SCENARIOS: usize = 6;
const MOST_ROWS: usize = 60;
/// A curve with more intervals shows only some.
const MOST_POINTS: usize = 1000;

impl Curve {
    /// Adds a mean and its interval.
    pub(super) fn add(&mut self, x: f64, estimate: &Estimate) {
        self.line.push((x, estimate.mean));
        self.band.push([x, estimate.low, estimate.high]);
    }
}

/// The place of the last grouping of a metric that has intervals, and their width.
fn intervals(names: &Names, metric: usize) -> Option<(usize, f64)> {
    names.groups[metric].iter().enumerate().rev().find_map(|(at, column)| Some((at, column.width?)))
}

/// Whether a metric's grouping `at` repeats each day or week, and so is of a date such as `visit.arrived`.
fn repeats_daily(experiment: &Experiment<'_>, metric: usize, at: usize) -> bool {
    let groups = parse_grouped(&experiment.formulas()[metric].1).map(|(_, groups)| groups);
    let period = groups.ok().and_then(|groups| groups.get(at)?.period);
    period.zip(experiment.plan.time_unit).is_some_and(|(period, unit)| {
        [86_400.0, 604_800.0].contains(&(period * seconds(unit).0).round())
    })
}

/// One for each set of labels besides the one at `along`.
fn curves(scenario: &Scenario, metric: usize, (along, width): (usize, f64)) -> Vec<Curve> {
    let (columns, scale) = (&scenario.names.groups[metric], scenario.names.styles[metric].scale());
    let mut all = Vec::<(String, Vec<(f64, Estimate)>)>::new();
    for (key, estimate) in scenario.groups.iter().filter(|(key, _)| key.metric == metric) {
        let Some(start) = key.labels[along].parse().ok().filter(|it: &f64| it.is_finite()) else {
            continue;
        };
        let others = columns.iter().zip(&key.labels).enumerate().filter(|(at, _)| *at != along);
        let name = others
            .map(|(_, (column, label))| format!("{} = {label}", column.heading))
            .collect::<Vec<_>>()
            .join(", ");
        let place = all.iter().position(|(known, _)| *known == name).unwrap_or(all.len());
        all.extend((place == all.len() && place <= MOST_SERIES).then(|| (name, Vec::new())));
        all.get_mut(place)
            .into_iter()
            .for_each(|(_, points)| points.push((start, estimate.mapped(scale, 0.0))));
    }
    let empty = scenario.empty[metric] * scale;
    let curve = |(name, points): (String, Vec<(f64, Estimate)>)| {
        let (mut curve, stride) =
            (Curve { name, ..Curve::default() }, points.len().div_ceil(MOST_POINTS));
        let mut last = None::<f64>;
        for (start, estimate) in points.iter().step_by(stride) {
            // No run had anything in the intervals between.
            if let Some(last) = last.filter(|last| start - last > 1.5 * width && stride == 1) {
                let nothing = Estimate { mean: empty, low: empty, high: empty, ..*estimate };
                [last + 1.5 * width, start - 0.5 * width]
                    .into_iter()
                    .for_each(|x| curve.add(x, &nothing));
            }
            curve.add(start + width / 2.0, estimate);
            last = Some(*start);
        }
        // A line cannot show a lone point.
        if let [(start, Estimate { low, mean, high, .. })] = points[..] {
            curve.marks.push([start + width / 2.0, low, mean, high]);
        }
        curve
    };
    all.into_iter().map(curve).collect()
}

impl Page {
    pub(super) fn group_tables(&mut self, names: &Names, scenarios: &[Scenario]) {
        let is_listed = |&metric: &usize| {
            !names.groups[metric].is_empty() && intervals(names, metric).is_none()
        };
        for (nth, metric) in (0..names.metrics.len()).filter(is_listed).enumerate() {
            if nth == 0 {
                self.heading("By group");
            }
            let (table, more) =
                group_table(&Vec::from_iter(scenarios), metric, names.label(metric), MOST_ROWS);
            self.table(&table);
            if more > 0 {
                self.paragraph(&format!(
                    "These are the first {MOST_ROWS} rows; group_summary.csv has them all."
                ));
            }
        }
    }
}

/// Each as a chart with its caption.
pub(super) fn charts(experiment: &Experiment<'_>, all: &[Scenario]) -> Vec<(Chart, String)> {
    let (names, factors, mut charts) = (&experiment.names, varying(all), Vec::new());
    let scenarios = drawn(experiment, all, MOST_SCENARIOS, |it| it);
    for (metric, along @ (at, width)) in
        (0..names.metrics.len()).filter_map(|it| Some((it, intervals(names, it)?)))
    {
        let each: Vec<_> =
            scenarios.iter().map(|it| (name(it, &factors), curves(it, metric, along))).collect();
        let column = &names.groups[metric][at];
        // The scenarios share a chart, unless each has several curves.
        let figures = match names.groups[metric].len() {
            1 => {
                let named = |(name, curves): (String, Vec<Curve>)| {
                    curves.into_iter().map(move |it| Curve { name: name.clone(), ..it })
                };
                vec![(String::new(), each.into_iter().flat_map(named).collect())]
            }
            _ => each,
        };
        for (setting, mut series) in figures.into_iter().filter(|(_, series)| !series.is_empty()) {
            let with = if setting.is_empty() { setting } else { format!(", with {setting}") };
            let (label, level) = (names.label(metric), percent(experiment.plan.confidence()));
            let mut caption = format!(
                "{label} by {}{with}: the mean over the runs, with its {level}% band.",
                column.heading
            );
            if scenarios.len() < all.len() {
                caption += &format!(" Only {} of the scenarios are drawn.", scenarios.len());
            }
            if series.len() > MOST_SERIES {
                series.truncate(MOST_SERIES);
                caption += &format!(" Only the first {MOST_SERIES} groups are drawn.");
            }
            let xs = || series.iter().flat_map(|curve| &curve.line).map(|point| point.0);
            let range = xs().fold(f64::INFINITY, f64::min) - width / 2.0
                ..xs().fold(f64::NEG_INFINITY, f64::max) + width / 2.0;
            let x = match column.is_time || repeats_daily(experiment, metric, at) {
                true => Axis::of_time(range, experiment.plan.time_unit),
                false => Axis::over(&column.heading, [range.start, range.end].into_iter(), 0.0)
                    .continuous(),
            };
            charts.push((Chart::of_metric(names, metric, x, series), caption));
        }
    }
    charts
}
