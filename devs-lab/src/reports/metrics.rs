//! Metrics against factors, with their intervals.

use super::chart::{Axis, Chart, Curve, MOST_SERIES};
use super::page::Page;
use crate::formats::output::text::{TextTable, counted, rounded};
use crate::studies::{Estimate, Scenario};

const MOST_CHARTS: usize = 24;

impl Page {
    /// Charts of each metric against the factors that vary.
    pub(crate) fn metrics(&mut self, scenarios: &[Scenario], confidence: f64) {
        let Some(names) = scenarios.first().map(|first| &first.names) else { return };
        let varies = |&factor: &usize| levels(scenarios, factor).len() > 1;
        let mut varying: Vec<_> = (0..names.factors.len()).filter(varies).collect();
        varying.sort_by_cached_key(|&factor| std::cmp::Reverse(levels(scenarios, factor).len()));
        // Two levels say more as two curves on the first factor's chart than as an axis.
        let is_shown = |first| !chart(scenarios, 0, first, &varying[1..]).1;
        let are_curves =
            !names.metrics.is_empty() && varying.first().copied().is_some_and(is_shown);
        let is_axis = |&f: &usize| !are_curves || f == varying[0] || levels(scenarios, f).len() > 2;
        let axes: Vec<_> = varying.iter().copied().filter(is_axis).collect();
        let pairs = (0..names.metrics.len()).flat_map(|m| axes.iter().map(move |&f| (m, f)));
        for (metric, factor) in pairs.clone().take(MOST_CHARTS) {
            let others: Vec<_> = varying.iter().copied().filter(|&other| other != factor).collect();
            let (chart, is_mixed) = chart(scenarios, metric, factor, &others);
            let mut caption =
                format!("{} against {}", names.metrics[metric], names.factors[factor]);
            caption += &match scenarios.iter().any(|scenario| scenario.runs > 1) {
                true => format!(": means with {}% intervals.", percent(confidence)),
                false => ": one run a point.".into(),
            };
            if is_mixed {
                caption += " The other factors vary from point to point.";
            }
            self.figure(&chart.svg(), &caption);
        }
        if pairs.count() > MOST_CHARTS {
            self.paragraph(&format!("Only the first {MOST_CHARTS} charts are drawn."));
        }
    }
}

pub(crate) fn percent(fraction: f64) -> f64 {
    (fraction * 1e4).round() / 100.0
}

/// The distinct levels of a factor, in the order of the plan.
fn levels(scenarios: &[Scenario], factor: usize) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    let all = scenarios.iter().map(|scenario| &scenario.levels[factor]);
    all.filter(|&level| seen.insert(level)).cloned().collect()
}

/// One series for each setting of the `others`; or, if there are too many, one cloud of points.
fn chart(scenarios: &[Scenario], metric: usize, factor: usize, others: &[usize]) -> (Chart, bool) {
    let names = &scenarios[0].names;
    let categories = levels(scenarios, factor);
    let number = |level: &String| level.parse().ok().filter(|x: &f64| x.is_finite());
    let is_numeric = categories.iter().all(|level| number(level).is_some());
    let mut series = Vec::<Curve>::new();
    for scenario in scenarios {
        let setting =
            others.iter().map(|&at| format!("{} = {}", names.factors[at], scenario.levels[at]));
        let name = setting.collect::<Vec<_>>().join(", ");
        let level = &scenario.levels[factor];
        let place = || categories.iter().position(|category| category == level).unwrap_or(0) as f64;
        let x = number(level).filter(|_| is_numeric).unwrap_or_else(place);
        let Estimate { low, mean, high, .. } = scenario.estimates[metric];
        match series.iter_mut().take(MOST_SERIES).find(|series| series.name == name) {
            Some(series) => series.marks.push([x, low, mean, high]),
            None => series.push(Curve { name, line: vec![], marks: vec![[x, low, mean, high]] }),
        }
    }
    let count = series.len();
    let is_mixed = count > MOST_SERIES || count == scenarios.len();
    if is_mixed {
        let marks = series.into_iter().flat_map(|series| series.marks).collect();
        series = vec![Curve { marks, ..Curve::default() }];
    }
    for (index, series) in series.iter_mut().enumerate().filter(|_| !is_mixed) {
        series.marks.sort_by(|a, b| a[0].total_cmp(&b[0]));
        if is_numeric {
            series.line = series.marks.iter().map(|mark| (mark[0], mark[2])).collect();
        } else {
            // Side by side within their category.
            let aside = 0.5 * ((index as f64 + 0.5) / count as f64 - 0.5);
            series.marks.iter_mut().for_each(|mark| mark[0] += aside);
        }
    }
    let marks = || series.iter().flat_map(|series| &series.marks);
    let x = match is_numeric {
        true => Axis::over(&names.factors[factor], marks().map(|mark| mark[0]), 0.04),
        false => Axis::of_categories(&names.factors[factor], &categories),
    };
    let heights = marks().flat_map(|mark| &mark[1..]).copied();
    let y = Axis::over(&names.metrics[metric], heights, 0.05).continuous();
    (Chart { size: (510, 320), x, y, series }, is_mixed)
}

/// A row for each scenario: its levels, its count of runs, and `mean ± half the interval`.
pub(crate) fn scenario_table(scenarios: &[Scenario]) -> TextTable {
    let Some(names) = scenarios.first().map(|first| &first.names) else { return TextTable::new() };
    let runs = ["runs".to_owned()];
    let header = names.factors.iter().chain(&runs).chain(&names.metrics).cloned().collect();
    let row = |scenario: &Scenario| {
        let runs = match scenario.failed {
            0 => scenario.runs.to_string(),
            failed => format!("{} ({failed} failed)", scenario.runs),
        };
        let estimates = scenario.estimates.iter().map(|estimate| match estimate.runs {
            runs if runs == 0 || runs + scenario.failed == scenario.runs => interval(estimate),
            runs => format!("{} ({})", interval(estimate), counted(runs.into(), "run")),
        });
        scenario.levels.iter().cloned().chain([runs]).chain(estimates).collect()
    };
    std::iter::once(header).chain(scenarios.iter().map(row)).collect()
}

/// `30 runs`, or `5 of 30 runs` if the others gave the metric no value.
pub(crate) fn runs_with_a_value(scenario: &Scenario, metric: usize) -> String {
    let all = counted(scenario.runs.into(), "run");
    match scenario.estimates[metric].runs {
        runs if runs == scenario.runs => all,
        runs => format!("{runs} of {all}"),
    }
}

/// The mean has as many decimals as give the margin two digits.
pub(crate) fn interval(estimate: &Estimate) -> String {
    let (mean, margin) = (estimate.mean, estimate.half_width());
    if margin.is_nan() {
        return rounded(mean);
    }
    if !(1e-6..1e9).contains(&margin) {
        return format!("{} ± {}", rounded(mean), rounded(margin));
    }
    let decimals = (1.0 - margin.log10().floor()).max(0.0) as usize;
    format!("{mean:.decimals$} ± {margin:.decimals$}")
}
