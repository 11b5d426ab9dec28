//! Every scenario of a plan.

use super::campaign::{Campaign, Tally};
use super::{Experiment, Scenario, StudyOptions, Workers};
use crate::error::Result;

/// Hands `closed` each scenario, in order, as its last run comes in.
pub(crate) fn sweep(
    experiment: &Experiment<'_>,
    options: &StudyOptions,
    workers: &Workers,
    closed: &mut (dyn FnMut(Scenario) + Send),
) -> Result<Tally> {
    let design = &experiment.design;
    let runs = design.scenarios * u64::from(design.replicas);
    let mut campaign = Campaign::open(experiment, options, runs)?;
    campaign.complete(
        (0..design.scenarios).map(|index| design.scenario(index)),
        workers,
        closed,
    )?;
    campaign.finish()
}
