//! The pages of `sweep` and `optimize`: the answer first, and the method last.

use super::chart::Chart;
use super::numbers::{percent, varying};
use super::page::Page;
use super::{answer, groups, histograms, tables, view_means};
use crate::error::Result;
use crate::formats::data::parameters::Parameters;
use crate::formats::output::text::counted;
use crate::formats::structure::ModelTree;
use crate::studies::{Experiment, Optimum, Scenario, Tally};

const MOST_ROWS: usize = 200;
const MOST_FIGURES: usize = 24;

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
        let asked = answer::targets(scenarios)
            .into_iter()
            .chain(answer::differences(experiment, scenarios));
        let asked: Vec<_> = asked.collect();
        let range = answer::range(scenarios).filter(|_| asked.is_empty());
        asked.iter().chain(&range).for_each(|sentence| page.answer(sentence));
        warn_of_failures(page, tally);
        means(page, experiment, scenarios, &varying(scenarios));
        differences(page, experiment, scenarios);
        page.group_tables(&experiment.names, scenarios);
        against_factors(page, experiment, scenarios);
        pictures(page, experiment, scenarios, tally)
    })
}

pub(crate) fn optimum(
    experiment: &Experiment<'_>,
    optimum: &Optimum,
    tally: &Tally,
) -> Result<String> {
    let Optimum { confirmed, tried, feasibility, .. } = optimum;
    let (best, factors) =
        (std::slice::from_ref(confirmed), Vec::from_iter(0..confirmed.levels.len()));
    page(experiment, "optimisation", tried.len() as u64, tally, |page| {
        let first = match feasibility.as_ref().is_none_or(|it| it.is_found) {
            true => format!("The best is {}.", confirmed.setting()),
            false => format!(
                "No scenario was found to be feasible. The nearest is {}.",
                confirmed.setting()
            ),
        };
        let mut sureness = answer::sureness(experiment, optimum).into_iter();
        page.answer(&[first].into_iter().chain(sureness.next()).collect::<Vec<_>>().join(" "));
        let values = answer::confirmed(experiment, optimum)
            .into_iter()
            .map(|(name, value)| format!("{name} {value}."));
        values.chain(sureness).for_each(|sentence| page.paragraph(&sentence));
        warn_of_failures(page, tally);
        means(page, experiment, best, &factors);
        page.group_tables(&experiment.names, best);
        pictures(page, experiment, best, tally)?;
        let tried = &tried[..tried.len().min(10 * MOST_ROWS)];
        page.heading("The scenarios that were tried, best first");
        page.metrics(tried, experiment.plan.confidence());
        means(page, experiment, tried, &factors);
        Ok(())
    })
}

fn page(
    experiment: &Experiment<'_>,
    kind: &str,
    scenarios: u64,
    tally: &Tally,
    findings: impl FnOnce(&mut Page) -> Result<()>,
) -> Result<String> {
    let (plan, outline) = (experiment.plan, ModelTree::of(experiment.probe()?.part()));
    let mut page =
        Page::new(&plan.title.clone().unwrap_or_else(|| format!("{}: {kind}", outline.subtitle())));
    findings(&mut page)?;

    page.heading("Method");
    let mut facts =
        vec![format!("{} of {}", counted(tally.runs, "run"), counted(scenarios, "scenario"))];
    let input = plan.input.as_ref().and_then(|path| path.file_name());
    facts.extend(input.map(|name| format!("on the events of {}", name.display())));
    facts.extend(plan.until.map(|until| format!("until {until}")));
    facts.extend((plan.warmup.ticks() > 0).then(|| format!("warm-up {}", plan.warmup)));
    facts.push(format!("seed {}", plan.seed.unwrap_or_default()));
    facts.push(if plan.classic { "Classic DEVS." } else { "Parallel DEVS." }.into());
    page.paragraph(&facts.join(", "));
    let level = percent(plan.confidence());
    page.paragraph(&format!(
        "Each figure is a mean over the runs ± half its {level}% Student-t interval."
    ));
    if experiment.design.baseline.is_some() {
        page.paragraph("Differences are taken run by run, between runs on the same seed.");
    }
    for note in experiment.notes.iter().chain(&tally.notes(experiment)) {
        page.warning(&format!("Note: {note}."));
    }
    let labelled = |(metric, (_, formula))| (experiment.names.label(metric).to_owned(), formula);
    page.pairs(["metric", "formula"], experiment.formulas().into_iter().enumerate().map(labelled));
    page.warmup(experiment, &tally.trends(experiment));
    page.subheading("Model");
    page.diagram(&outline);
    let all = experiment.design.base.list().into_iter();
    let fixed = all.filter(|(name, _)| !experiment.names.factors.contains(name));
    let fixed = fixed.map(|(name, value)| (name, Parameters::shown(value)));
    let factors =
        experiment.design.factors.iter().filter(|factor| factor.levels.count() == Some(1));
    page.pairs(
        ["parameter", "value"],
        factors.map(|it| (it.name.clone(), it.levels.at(0.0))).chain(fixed),
    );
    Ok(page.finish())
}

fn warn_of_failures(page: &mut Page, tally: &Tally) {
    if let Some((_, cause)) = &tally.first_failure {
        let failed = counted(tally.failed, "run");
        page.warning(&format!("The means leave out {failed} that failed. The first: {cause}"));
    }
}

fn means(page: &mut Page, experiment: &Experiment<'_>, scenarios: &[Scenario], factors: &[usize]) {
    page.scenarios(&Vec::from_iter(scenarios.iter().take(MOST_ROWS)), factors, tables::mean, true);
    let level = percent(experiment.plan.confidence());
    let mut legend = format!("± is the margin of error, at {level}% confidence.");
    if experiment.names.styles.iter().any(|style| style.target.is_some()) {
        legend += " ✓ meets the target, ✗ misses it, and ? is too close to tell.";
    }
    if scenarios.len() > MOST_ROWS {
        legend += &format!(" These are the first {MOST_ROWS} rows; summary.csv has them all.");
    }
    page.paragraph(&legend);
}

fn differences(page: &mut Page, experiment: &Experiment<'_>, scenarios: &[Scenario]) {
    let compared: Vec<_> = scenarios.iter().filter(|it| it.comparison.is_some()).collect();
    let Some(baseline) = answer::baseline(experiment).filter(|_| !compared.is_empty()) else {
        return;
    };
    page.heading(&format!("Differences from {baseline}"));
    page.scenarios(
        &compared[..compared.len().min(MOST_ROWS)],
        &varying(scenarios),
        tables::difference,
        false,
    );
    page.paragraph(
        "A difference is not clear if it is within its margin of error, and so may be chance.",
    );
    if compared.len() > MOST_ROWS {
        page.paragraph(&format!(
            "These are the first {MOST_ROWS} rows; differences.csv has them all."
        ));
    }
}

fn against_factors(page: &mut Page, experiment: &Experiment<'_>, scenarios: &[Scenario]) {
    // Of two scenarios, the table says all that a chart could.
    if scenarios.len() > 2 && !varying(scenarios).is_empty() {
        page.heading("Across the scenarios");
        page.metrics(scenarios, experiment.plan.confidence());
    }
}

fn pictures(
    page: &mut Page,
    experiment: &Experiment<'_>,
    scenarios: &[Scenario],
    tally: &Tally,
) -> Result<()> {
    let mut section = |heading, figures: Vec<(Chart, String)>| {
        if !figures.is_empty() {
            page.heading(heading);
        }
        figures
            .iter()
            .take(MOST_FIGURES)
            .for_each(|(chart, caption)| page.figure(&chart.svg(), caption));
        if figures.len() > MOST_FIGURES {
            page.paragraph(&format!("Only the first {MOST_FIGURES} charts are drawn."));
        }
    };
    section("How the values are spread", histograms::charts(experiment, scenarios, tally));
    let mut curves = groups::charts(experiment, scenarios);
    curves.extend(view_means::charts(experiment, scenarios)?);
    let mut intervals =
        experiment.names.groups.iter().flatten().filter(|column| column.width.is_some());
    section(
        if intervals.all(|column| column.is_time) { "Over time" } else { "By interval" },
        curves,
    );
    Ok(())
}
