//! Paired differences from a baseline.
//!
//! Replica `r` of every scenario has the same seed, so most of the noise leaves their difference.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::Scenario;
use super::estimate::{Estimate, Estimator, Moments};
use super::job::{GroupKey, RunValues};
use super::plan::{Baseline, Design, Role};
use super::sums::in_order;

/// A scenario less its baseline.
#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    /// The baseline's index.
    pub(crate) baseline: u64,
    pub(crate) estimates: Vec<Estimate>,
    pub(crate) groups: Vec<(GroupKey, Estimate)>,
}

/// Gives each of `all` its comparison, and returns how many have no baseline.
///
/// If only one scenario has the baseline's levels, it serves for all, as in a table of scenarios.
pub(super) fn compare(
    all: &mut [Scenario],
    design: &Design,
    baseline: &Baseline,
    confidence: f64,
) -> u64 {
    let is_other = |at: usize| {
        design.factors[at].role != Role::Label && baseline.0.iter().all(|(own, _)| *own != at)
    };
    let others = |scenario: &Scenario| -> Vec<String> {
        (0..design.factors.len())
            .filter(|&at| is_other(at))
            .map(|at| scenario.levels[at].clone())
            .collect()
    };
    let bases: Vec<_> = (0..all.len()).filter(|&at| baseline.has(&all[at].levels)).collect();
    let by_others: HashMap<_, _> = bases.iter().rev().map(|&at| (others(&all[at]), at)).collect();
    let (mut estimator, mut lacking) = (Estimator::new(confidence), 0);
    for at in (0..all.len()).filter(|at| bases.binary_search(at).is_err()) {
        match by_others.get(&others(&all[at])).or(bases.first().filter(|_| bases.len() == 1)) {
            Some(&base) => {
                all[at].comparison = Some(paired(&all[at], &all[base], &mut estimator).into())
            }
            None => lacking += 1,
        }
    }
    lacking
}

/// Over the replicas in which both have a value.
fn paired(own: &Scenario, base: &Scenario, estimator: &mut Estimator) -> Comparison {
    let keys: BTreeSet<_> = own.groups.iter().chain(&base.groups).map(|(key, _)| key).collect();
    let mut whole = vec![Moments::default(); own.estimates.len()];
    let mut groups = vec![Moments::default(); keys.len()];
    let values = |run: &RunValues, empty: &[f64]| -> Vec<f64> {
        let present: BTreeMap<_, _> = run.groups.iter().map(|(key, value)| (key, *value)).collect();
        let group = |key: &&GroupKey| present.get(key).copied().unwrap_or(empty[key.metric]);
        run.whole.iter().copied().chain(keys.iter().map(group)).collect()
    };
    for pair in own.kept.iter().zip(&base.kept) {
        let (Some(ours), Some(theirs)) = pair else { continue };
        let both = values(ours, &own.empty).into_iter().zip(values(theirs, &base.empty));
        whole.iter_mut().chain(&mut groups).zip(both).for_each(|(sums, (a, b))| sums.add(a - b));
    }
    let estimates = whole.into_iter().map(|sums| estimator.estimate(sums)).collect();
    let groups =
        keys.into_iter().zip(groups).map(|(key, sums)| (key.clone(), estimator.estimate(sums)));
    Comparison { baseline: base.index, estimates, groups: in_order(groups.collect()) }
}
