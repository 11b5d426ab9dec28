//! How long the runs take to settle, by White's marginal standard error rule (MSER).

use devs_runtime::Time;

use super::estimate::{Estimator, Moments};
use super::profile::{ScenarioProfile, trend_width};
use super::{Experiment, Tally};
use crate::formats::names::quoted;

/// One metric of one scenario, over the time of its runs.
pub(crate) struct WarmupTrend {
    pub(crate) setting: String,
    pub(crate) metric: usize,
    pub(crate) width: Time,
    pub(crate) runs: usize,
    /// By interval, the mean over the replicas.
    pub(crate) means: Vec<f64>,
    /// `None` if it does not settle within the first half of a run.
    pub(crate) warmup: Option<Time>,
    /// Whether that warm-up, in place of the plan's, would move the mean by over half its margin.
    pub(crate) matters: bool,
}

/// How many of the first `values` to leave out so that the mean of the rest has the least standard
/// error, as if they were independent. Near the middle of the series, the rule has found no answer.
fn mser(values: &[f64]) -> Option<usize> {
    let (mut count, mut mean, mut squares) = (0.0, 0.0, 0.0);
    let mut best = (f64::INFINITY, 0);
    for (start, value) in values.iter().enumerate().rev() {
        if value.is_finite() {
            let step = value - mean;
            count += 1.0;
            mean += step / count;
            squares += step * (value - mean);
        }
        if start <= values.len() / 2 && count > 1.0 && squares / (count * count) <= best.0 {
            best = (squares / (count * count), start);
        }
    }
    Some(best.1).filter(|&start| start < values.len() * 19 / 40)
}

impl Tally {
    /// Of the scenarios that were profiled.
    pub(crate) fn trends(&self, experiment: &Experiment<'_>) -> Vec<WarmupTrend> {
        let (mut all, mut estimator) = (Vec::new(), Estimator::new(experiment.plan.confidence()));
        for (nth, metric) in experiment.trend_metrics().into_iter().enumerate() {
            for ScenarioProfile { levels, runs } in self.profiles.scenarios.values() {
                let (until, given) = experiment.design.dates(experiment.plan, levels);
                let Some((metric, width)) = metric.zip(trend_width(until)) else { continue };
                let series: Vec<_> = runs.values().map(|run| &run.trends[nth]).collect();
                let mut over_runs = |value: &dyn Fn(&[f64]) -> f64| {
                    estimator.estimate(series.iter().map(|run| value(run)).collect())
                };
                let means: Vec<_> =
                    (0..series[0].len()).map(|at| over_runs(&|run| run[at]).mean).collect();
                if means.iter().filter(|mean| mean.is_finite()).count() < 20 {
                    continue;
                }
                let mut from = |start: usize| {
                    over_runs(&|run| run.iter().skip(start).copied().collect::<Moments>().mean())
                };
                let (start, given) = (mser(&means), given.ticks().div_ceil(width.ticks()) as usize);
                let matters = start.is_some_and(|start| {
                    let (before, after) = (from(given), from(start));
                    start > given && (after.mean - before.mean).abs() > before.half_width() / 2.0
                });
                let factors = experiment.names.factors.iter().zip(&**levels);
                let setting: Vec<_> =
                    factors.map(|(name, level)| format!("{name} = {level}")).collect();
                let warmup = start.map(|start| width * start as u64);
                let (setting, runs) = (setting.join(", "), runs.len());
                all.push(WarmupTrend { setting, metric, width, runs, means, warmup, matters });
            }
        }
        all
    }

    /// If the plan's warm-up is too short for its results to be trusted.
    pub(super) fn warmup_note(&self, experiment: &Experiment<'_>) -> Option<String> {
        let trends = self.trends(experiment).into_iter().filter(|_| !experiment.has_a_cycle());
        let latest = trends.filter(|trend| trend.matters).max_by_key(|trend| trend.warmup)?;
        Some(format!(
            "{} settles only at about {}; to measure the steady state, set `warmup` to that",
            quoted(&experiment.names.headings[latest.metric]),
            latest.warmup?
        ))
    }
}

impl Experiment<'_> {
    /// Whether a metric shows that the model's time repeats. Such a model never settles.
    pub(crate) fn has_a_cycle(&self) -> bool {
        self.names.groups.iter().flatten().any(|column| column.is_time && column.repeats)
    }
}

#[cfg(test)]
mod tests {
    use super::mser;

    #[test]
    fn the_rule_cuts_a_transient_and_gives_up_on_a_drift() {
        let noise = |at: usize| if at.is_multiple_of(2) { 0.1 } else { -0.1 };
        let series =
            |level: fn(usize) -> f64| (0..200).map(|at| level(at) + noise(at)).collect::<Vec<_>>();
        assert_eq!(mser(&series(|_| 5.0)), Some(0));
        assert_eq!(mser(&series(|at| if at < 37 { 0.0 } else { 5.0 })), Some(37));
        assert_eq!(mser(&series(|at| at as f64)), None);
        assert_eq!(mser(&[1.0; 200]), Some(0));
    }
}
