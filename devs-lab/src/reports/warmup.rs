//! Welch's plots, and the warm-up that they suggest.

use std::collections::BTreeSet;

use super::axis::Axis;
use super::chart::{Chart, Curve, Guide, MOST_OVERLAID};
use super::page::Page;
use crate::formats::output::text::counted;
use crate::studies::{Experiment, Moments, WarmupTrend};

/// How many intervals to each side a moving average takes in.
const WINDOW: usize = 4;

pub(super) fn suggestion(experiment: &Experiment<'_>, trends: &[WarmupTrend]) -> String {
    let latest = trends.iter().filter_map(|trend| trend.warmup).max();
    match latest {
        _ if trends.is_empty() => {
            "To suggest a warm-up takes `until`, and a mean, a sum or a count with values throughout a run.".into()
        }
        _ if experiment.has_a_cycle() => {
            "The model's time repeats, so it does not settle: make the warm-up a whole number of periods.".into()
        }
        Some(latest) if trends.iter().all(|trend| trend.warmup.is_some()) => {
            let (seen, all) = (trends.iter().map(|it| &it.setting).collect::<BTreeSet<_>>().len(), experiment.design.scenarios);
            let is_part = (seen as u64) < all && experiment.criteria.is_none();
            let part = if is_part { format!(" That is from {seen} of {all} scenarios.") } else { String::new() };
            format!("MSER suggests a warm-up of {latest}; the plan has {}.{part}", experiment.plan.warmup)
        }
        _ => "MSER finds no warm-up, since a metric still drifts halfway through the runs. They may be too \
              short, or the model may have no steady state."
            .into(),
    }
}

impl Page {
    pub(super) fn warmup(&mut self, experiment: &Experiment<'_>, trends: &[WarmupTrend]) {
        if trends.is_empty() {
            return;
        }
        self.subheading("Warm-up");
        self.paragraph(&suggestion(experiment, trends));
        for trends in trends.chunk_by(|a, b| a.metric == b.metric) {
            let mut trends = Vec::from_iter(trends);
            if trends.len() > MOST_OVERLAID {
                // Those that settle last.
                trends.sort_by_key(|trend| trend.warmup.map(std::cmp::Reverse));
                trends.truncate(MOST_OVERLAID);
            }
            let (names, WarmupTrend { metric, runs, .. }) = (&experiment.names, trends[0]);
            let curve = |trend: &&WarmupTrend| {
                // The window narrows at the ends, to stay centred.
                let point = |at: usize| {
                    let reach = WINDOW.min(at).min(trend.means.len() - 1 - at);
                    let mean = trend.means[at - reach..=at + reach]
                        .iter()
                        .copied()
                        .collect::<Moments>()
                        .mean();
                    (
                        (at as f64 + 0.5) * trend.width.as_secs_f64(),
                        mean * names.styles[*metric].scale(),
                    )
                };
                Curve {
                    name: trend.setting.clone(),
                    line: (0..trend.means.len()).map(point).collect(),
                    ..Curve::default()
                }
            };
            let end = trends
                .iter()
                .map(|it| it.width.as_secs_f64() * it.means.len() as f64)
                .fold(0.0, f64::max);
            let x = Axis::of_time(0.0..end, experiment.plan.time_unit);
            let mut chart = Chart::of_metric(names, *metric, x, trends.iter().map(curve).collect());
            let latest = trends.iter().map(|trend| trend.warmup).collect::<Option<Vec<_>>>();
            let latest =
                latest.and_then(|all| all.into_iter().max()).filter(|_| !experiment.has_a_cycle());
            chart.guides =
                latest.map(|date| Guide::Date(date.as_secs_f64(), "MSER")).into_iter().collect();
            let (label, runs) = (names.label(*metric), counted(*runs as u64, "run"));
            let caption = format!(
                "Welch's plot of {label}: in each of {} intervals, the mean of {runs}, smoothed.",
                trends[0].means.len()
            );
            self.figure(&chart.svg(), &caption);
        }
    }
}
