//! Metrics against factors, with their intervals.

use super::axis::Axis;
use super::chart::{Chart, Curve, Guide, MOST_SERIES};
use super::numbers::percent;
use super::page::Page;
use crate::studies::{Estimate, Names, Scenario};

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
            let mut caption = format!("{} against {}", names.label(metric), names.factors[factor]);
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
        let Estimate { low, mean, high, .. } =
            scenario.estimates[metric].mapped(names.styles[metric].scale(), 0.0);
        match series.iter_mut().take(MOST_SERIES).find(|series| series.name == name) {
            Some(series) => series.marks.push([x, low, mean, high]),
            None => {
                series.push(Curve { name, marks: vec![[x, low, mean, high]], ..Curve::default() })
            }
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
    (Chart::of_metric(names, metric, x, series), is_mixed)
}

impl Chart {
    /// With the metric's title and its target. The `series` are in its unit.
    pub(super) fn of_metric(names: &Names, metric: usize, x: Axis, series: Vec<Curve>) -> Self {
        let style = &names.styles[metric];
        let target = style.target.map(|target| target.bound * style.scale());
        let y = Axis::of_means(
            &names.axis_title(metric),
            heights(&series).chain(target),
            style.least_span(),
        );
        let guides = target.map(|level| Guide::Level(level, "target")).into_iter().collect();
        Self { size: (510, 320), x, y, series, guides }
    }
}

/// What an axis must cover. A band from few runs may be far wider than its curve, and is then cut off.
pub(super) fn heights(series: &[Curve]) -> impl Iterator<Item = f64> {
    let lines =
        || series.iter().flat_map(|it| &it.line).map(|point| point.1).filter(|it| it.is_finite());
    let (low, high) =
        (lines().fold(f64::INFINITY, f64::min), lines().fold(f64::NEG_INFINITY, f64::max));
    let reach = 0.3 * (high - low).max(0.2 * high.abs());
    let least = if low >= 0.0 { (low - reach).max(0.0) } else { low - reach };
    let bands = series
        .iter()
        .flat_map(|it| &it.band)
        .flat_map(|edges| &edges[1..])
        .filter(|it| it.is_finite());
    let marks = series.iter().flat_map(|it| &it.marks).flat_map(|mark| &mark[1..]).copied();
    lines().chain(marks).chain(bands.map(move |edge| edge.max(least).min(high + reach)))
}
