//! What the runs of one scenario add up to.

use std::collections::BTreeMap;

use devs_runtime::Value;

use super::estimate::{Estimate, Estimator, Moments};
use super::job::{GroupKey, Outcome, RunValues};
use super::metrics::group_order;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sums {
    pub(super) whole: Vec<Moments>,
    /// Each with the number of runs in which it came up.
    groups: BTreeMap<GroupKey, (u32, Moments)>,
    sound: u32,
    pub(super) failed: u32,
    /// By replica, if the study pairs its runs. One that failed is `None`.
    pub(super) kept: Vec<Option<RunValues>>,
}

impl Sums {
    pub(super) fn new(metrics: usize) -> Self {
        Self { whole: vec![Moments::default(); metrics], ..Self::default() }
    }

    /// Takes the next replica.
    pub(super) fn add(&mut self, outcome: Outcome, keeps: bool) {
        match &outcome {
            Err(_) => self.failed += 1,
            Ok(RunValues { whole, groups, .. }) => {
                self.sound += 1;
                self.whole.iter_mut().zip(whole).for_each(|(sums, &value)| sums.add(value));
                for (key, value) in groups {
                    let (seen, sums) = self.groups.entry(key.clone()).or_default();
                    *seen += 1;
                    sums.add(*value);
                }
            }
        }
        self.kept.extend(keeps.then(|| outcome.ok()));
    }

    /// By metric and then by label. In a run that lacks a group, it has its metric's `empty` value.
    pub(super) fn groups(
        &self,
        empty: &[f64],
        estimator: &mut Estimator,
    ) -> Vec<(GroupKey, Estimate)> {
        let estimate = |(key, &(seen, mut sums)): (&GroupKey, &(u32, Moments))| {
            (seen..self.sound).for_each(|_| sums.add(empty[key.metric]));
            (key.clone(), estimator.estimate(sums))
        };
        in_order(self.groups.iter().map(estimate).collect())
    }
}

/// By metric, and then with numbers by size and texts by the alphabet.
pub(crate) fn in_order<T>(groups: Vec<(GroupKey, T)>) -> Vec<(GroupKey, T)> {
    let value =
        |label: &String| label.parse().map_or_else(|_| Value::Text(label.clone()), Value::Float);
    let ranked =
        |group: (GroupKey, T)| (group.0.labels.iter().map(value).collect::<Vec<_>>(), group);
    let mut all: Vec<_> = groups.into_iter().map(ranked).collect();
    all.sort_by(|(a, left), (b, right)| {
        left.0.metric.cmp(&right.0.metric).then_with(|| group_order(a, b))
    });
    all.into_iter().map(|(_, group)| group).collect()
}
