//! Estimates as people read them.

use crate::formats::output::text::{counted, rounded};
use crate::studies::plan::{MetricStyle, Target};
use crate::studies::{Estimate, Experiment, Names, Scenario, spread};

pub(crate) fn percent(fraction: f64) -> f64 {
    (fraction * 1e4).round() / 100.0
}

/// A confidence, rounded down and never called certain.
pub(super) fn confidence(chance: f64) -> String {
    match chance {
        0.999.. => "over 99.9%".into(),
        0.99.. => format!("{}%", (chance * 1e3).floor() / 10.0),
        ..0.01 => "under 1%".into(),
        _ => format!("{}%", (chance * 100.0).floor()),
    }
}

/// `30 runs`, or `5 of 30 runs` if the others gave no value.
pub(super) fn runs_with_a_value(scenario: &Scenario, estimate: &Estimate) -> String {
    let all = counted(scenario.runs.into(), "run");
    if estimate.runs == scenario.runs { all } else { format!("{} of {all}", estimate.runs) }
}

/// The mean has as many decimals as give the margin two digits.
pub(super) fn interval(estimate: &Estimate) -> String {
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

impl MetricStyle {
    /// What a value is multiplied by to be shown.
    pub(super) fn scale(&self) -> f64 {
        if self.is_percent() { 100.0 } else { 1.0 }
    }

    /// The least that an axis of it spans.
    pub(super) fn least_span(&self) -> f64 {
        if self.is_percent() { 2.0 } else { 0.0 }
    }

    fn with_unit(&self, number: String) -> String {
        match self.unit.as_str() {
            _ if number.is_empty() => number,
            unit @ ("" | "%") => number + unit,
            unit => format!("{number} {unit}"),
        }
    }

    pub(super) fn show(&self, estimate: &Estimate) -> String {
        self.with_unit(interval(&estimate.mapped(self.scale(), 0.0)))
    }

    /// The size of a difference. That of two percentages is in points.
    pub(super) fn show_change(&self, change: &Estimate) -> String {
        let size = interval(&change.mapped(self.scale().copysign(change.mean), 0.0));
        if self.is_percent() && !size.is_empty() { size + " points" } else { self.with_unit(size) }
    }

    /// `at least 80%`.
    pub(super) fn show_target(&self) -> Option<String> {
        let Target { bound, is_lower, is_strict } = self.target?;
        let side = [["at most", "under"], ["at least", "over"]][usize::from(is_lower)]
            [usize::from(is_strict)];
        let bound = if self.is_percent() { (bound * 1e12).round() / 1e10 } else { bound };
        Some(format!("{side} {}", self.with_unit(bound.to_string())))
    }

    /// `None` without a target, and within it `None` if it is too close to tell.
    pub(super) fn meets_target(&self, estimate: &Estimate) -> Option<Option<bool>> {
        let Target { bound, is_lower, is_strict } = self.target?;
        let sign = if is_lower { 1.0 } else { -1.0 };
        Some(estimate.mapped(sign, -sign * bound).is_positive(is_strict))
    }
}

impl Names {
    /// The label, with the unit.
    pub(super) fn axis_title(&self, metric: usize) -> String {
        match self.styles[metric].unit.as_str() {
            "" => self.label(metric).into(),
            unit => format!("{} ({unit})", self.label(metric)),
        }
    }
}

/// The factors whose level is not the same in all of `scenarios`.
pub(super) fn varying<'a>(scenarios: impl IntoIterator<Item = &'a Scenario> + Clone) -> Vec<usize> {
    let Some(first) = scenarios.clone().into_iter().next() else { return Vec::new() };
    let varies =
        |&at: &usize| scenarios.clone().into_iter().any(|it| it.levels[at] != first.levels[at]);
    (0..first.levels.len()).filter(varies).collect()
}

/// A short name for a scenario among others that differ in the `varying` factors: its `label`, if it
/// has one, and else its levels.
pub(super) fn name(scenario: &Scenario, varying: &[usize]) -> String {
    match scenario.level("label") {
        Some(label) if scenario.names.are_labelled && !label.is_empty() => label.into(),
        _ => scenario.setting_of(varying.iter().copied()),
    }
}

/// Up to `most` of `all`, from the first to the last, with a baseline among them.
pub(super) fn drawn<'a, T>(
    experiment: &Experiment<'_>,
    all: &'a [T],
    most: usize,
    scenario: impl Fn(&T) -> &Scenario,
) -> Vec<&'a T> {
    let levels = |at: u64| scenario(&all[at as usize]).levels.to_vec();
    let places = spread(&experiment.design, all.len() as u64, most as u64, levels);
    places.into_iter().map(|at| &all[at as usize]).collect()
}
