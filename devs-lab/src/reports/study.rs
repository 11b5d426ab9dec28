//! The pages of `sweep` and `optimize`.

use super::metrics::{interval, percent, runs_with_a_value, scenario_table};
use super::page::Page;
use crate::error::Result;
use crate::formats::data::parameters::Parameters;
use crate::formats::output::text::counted;
use crate::formats::structure::ModelTree;
use crate::studies::{Experiment, Optimum, Scenario, Tally};

const MOST_ROWS: usize = 200;

/// `scenarios` may be a sample of them all.
pub(crate) fn sweep(
    experiment: &Experiment<'_>,
    scenarios: &[Scenario],
    tally: &Tally,
) -> Result<String> {
    let all = experiment.design.scenarios;
    page(experiment, "sweep", all, tally, |page| {
        if (scenarios.len() as u64) < all {
            page.paragraph(&format!("This is a sample of {} of the scenarios.", scenarios.len()));
        }
        results(page, experiment, scenarios);
    })
}

pub(crate) fn optimum(
    experiment: &Experiment<'_>,
    optimum: &Optimum,
    tally: &Tally,
) -> Result<String> {
    let Optimum { confirmed: best, tried, metric, .. } = optimum;
    page(experiment, "optimisation", tried.len() as u64, tally, |page| {
        page.paragraph(&format!(
            "The best is {}. In {} on fresh seeds, its {} is {}.",
            best.setting(),
            runs_with_a_value(best, *metric),
            best.names.metrics[*metric],
            interval(&best.estimates[*metric]),
        ));
        results(page, experiment, &tried[..tried.len().min(10 * MOST_ROWS)]);
    })
}

fn page(
    experiment: &Experiment<'_>,
    kind: &str,
    scenarios: u64,
    tally: &Tally,
    findings: impl FnOnce(&mut Page),
) -> Result<String> {
    let (plan, outline) = (experiment.plan, ModelTree::of(experiment.probe()?.part()));
    let mut page = Page::new(&format!("{}: {kind}", outline.subtitle()));
    let mut facts =
        vec![format!("{} of {}", counted(tally.runs, "run"), counted(scenarios, "scenario"))];
    facts.extend(plan.until.map(|until| format!("until {until}")));
    facts.extend((plan.warmup.ticks() > 0).then(|| format!("warm-up {}", plan.warmup)));
    facts.push(format!("seed {}", plan.seed.unwrap_or_default()));
    facts.push(if plan.classic { "Classic DEVS." } else { "Parallel DEVS." }.into());
    page.paragraph(&facts.join(", "));
    if let Some((_, cause)) = &tally.first_failure {
        let failed = counted(tally.failed, "run");
        page.warning(&format!("The means leave out {failed} that failed. The first: {cause}"));
    }
    for note in experiment.notes.iter().chain(&tally.notes(experiment)) {
        page.warning(&format!("Note: {note}."));
    }
    page.heading("Results");
    findings(&mut page);
    page.heading("Model");
    page.diagram(&outline);
    let is_fixed = |(name, _): &(String, _)| !experiment.names.factors.contains(name);
    let fixed = experiment.design.base.list().into_iter().filter(is_fixed);
    page.pairs(["parameter", "value"], fixed.map(|(name, value)| (name, Parameters::shown(value))));
    page.pairs(["metric", "formula"], experiment.formulas().into_iter());
    Ok(page.finish())
}

fn results(page: &mut Page, experiment: &Experiment<'_>, scenarios: &[Scenario]) {
    let confidence = experiment.plan.confidence();
    page.metrics(scenarios, confidence);
    page.table(&scenario_table(&scenarios[..scenarios.len().min(MOST_ROWS)]));
    let level = percent(confidence);
    page.paragraph(&format!("Each is a mean ± half its {level}% Student-t interval."));
    if scenarios.len() > MOST_ROWS {
        page.paragraph(&format!("These are the first {MOST_ROWS} rows; summary.csv has them all."));
    }
}
