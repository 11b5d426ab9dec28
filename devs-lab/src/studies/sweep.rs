//! Every scenario of a plan.

use super::campaign::{Campaign, Tally};
use super::plan::PlannedScenario;
use super::{Experiment, Scenario, StudyOptions, Workers, comparison};
use crate::error::Result;

/// Hands `closed` each scenario, in order: as its last run comes in, or at the end if there is a
/// baseline.
pub(crate) fn sweep(
    experiment: &Experiment<'_>,
    options: &StudyOptions,
    workers: &Workers,
    closed: &mut (dyn FnMut(Scenario) + Send),
) -> Result<Tally> {
    let design = &experiment.design;
    let runs = design.scenarios * u64::from(design.replicas);
    let mut campaign = Campaign::open(experiment, options, runs)?;
    let profiled = options.profiled_in(design);
    let scenarios = (0..design.scenarios).map(move |index| PlannedScenario {
        is_profiled: profiled.contains(&index),
        ..design.scenario(index)
    });
    let Some(baseline) = &design.baseline else {
        campaign.complete(scenarios, workers, closed)?;
        return campaign.finish(workers);
    };
    let mut all = Vec::new();
    campaign.complete(scenarios, workers, &mut |scenario| all.push(scenario))?;
    let unpaired = comparison::compare(&mut all, design, baseline, experiment.plan.confidence());
    campaign.put_differences(&all)?;
    all.into_iter().for_each(|scenario| closed(Scenario { kept: Vec::new(), ..scenario }));
    Ok(Tally { unpaired, ..campaign.finish(workers)? })
}
