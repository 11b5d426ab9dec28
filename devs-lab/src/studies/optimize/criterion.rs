//! A formula of the means of metrics, and its interval.

use devs_runtime::Value;

use crate::studies::expression::{Doubts, Formula, Operand, Scope};
use crate::studies::{Estimate, Estimator, Moments, Scenario};

/// Its inputs are the indices of metrics.
pub(crate) struct Criterion {
    pub(super) formula: Formula,
    pub(super) metrics: Vec<usize>,
}

impl Criterion {
    /// The metric that it is, if it is no more than one.
    pub(crate) fn metric(&self) -> Option<usize> {
        if let Formula::Input(metric) = self.formula { Some(metric) } else { None }
    }

    /// Whether it needs no run.
    pub(crate) fn is_known(&self) -> bool {
        self.metrics.is_empty()
    }

    /// NaN is no value.
    pub(super) fn value(&self, means: &dyn Fn(usize) -> f64, parameters: &[Value]) -> f64 {
        let inputs = &|metric| Some(Operand::Float(means(metric)));
        self.formula
            .value(&Scope { inputs, parameters, doubts: &Doubts::default() })
            .number()
            .unwrap_or(f64::NAN)
    }

    /// Whether one of its metrics has a value in fewer than half the runs.
    pub(super) fn is_sparse(&self, scenario: &Scenario) -> bool {
        self.metrics
            .iter()
            .any(|&metric| scenario.estimates[metric].runs < scenario.runs.div_ceil(2))
    }

    /// By replica, the jackknife's pseudo-value, or NaN. Of a sum of metrics, it is that run's own sum.
    pub(super) fn by_run(&self, scenario: &Scenario, parameters: &[Value]) -> Vec<f64> {
        let counts =
            |run: &[f64]| self.is_known() || self.metrics.iter().any(|&at| !run[at].is_nan());
        let runs = || {
            scenario
                .kept
                .iter()
                .map(|run| run.as_ref().map(|it| &it.whole[..]).filter(|it| counts(it)))
        };
        let others = runs().flatten().count() as f64 - 1.0;
        let whole = self.value(&|metric| scenario.estimates[metric].mean, parameters);
        let pseudo = |run: &[f64]| {
            let without = |metric: usize| match scenario.estimates[metric] {
                Estimate { runs, mean, .. } if runs < 2 || run[metric].is_nan() => mean,
                Estimate { runs, mean, .. } => mean + (mean - run[metric]) / f64::from(runs - 1),
            };
            whole + others * (whole - self.value(&without, parameters))
        };
        runs().map(|run| run.map_or(f64::NAN, pseudo)).collect()
    }

    /// Its value at the means, with the jackknife's interval.
    pub(super) fn estimate(
        &self,
        scenario: &Scenario,
        parameters: &[Value],
        estimator: &mut Estimator,
    ) -> Estimate {
        if let Some(metric) = self.metric() {
            return scenario.estimates[metric];
        }
        let spread =
            estimator.estimate(self.by_run(scenario, parameters).into_iter().collect::<Moments>());
        let (mean, margin) =
            (self.value(&|at| scenario.estimates[at].mean, parameters), spread.half_width());
        Estimate { mean, low: mean - margin, high: mean + margin, ..spread }
    }
}
