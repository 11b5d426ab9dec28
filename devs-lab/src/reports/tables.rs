//! The results of a study as tables, for a terminal and for a page.

use super::numbers::{name, varying};
use super::page::Page;
use crate::formats::output::text::{TextTable, counted};
use crate::studies::{Estimate, GroupKey, Names, Scenario};

/// With no more scenarios than this, a page gives each a column.
const MOST_COLUMNS: usize = 4;

/// What a table shows of one metric of a scenario.
pub(super) type CellText = fn(&Scenario, usize) -> String;

fn with_runs(text: String, estimate: &Estimate, scenario: &Scenario) -> String {
    match estimate.runs {
        runs if runs == 0 || runs + scenario.failed == scenario.runs => text,
        runs => format!("{text} ({})", counted(runs.into(), "run")),
    }
}

fn value(scenario: &Scenario, metric: usize, estimate: &Estimate) -> String {
    let style = &scenario.names.styles[metric];
    let mark = match style.meets_target(estimate) {
        Some(Some(true)) => " ✓",
        Some(Some(false)) => " ✗",
        Some(None) => " ?",
        None => "",
    };
    with_runs(style.show(estimate), estimate, scenario) + mark
}

fn change(scenario: &Scenario, metric: usize, change: &Estimate) -> String {
    if change.runs == 0 {
        return String::new();
    } else if change.mean == 0.0 && change.deviation == 0.0 {
        return "the same".into();
    }
    let sign = if change.mean < 0.0 { "-" } else { "+" };
    let text = with_runs(
        format!("{sign}{}", scenario.names.styles[metric].show_change(change)),
        change,
        scenario,
    );
    if change.is_clear() { text } else { text + " (not clear)" }
}

/// `mean ± half the interval`, and whether that meets the target.
pub(super) fn mean(scenario: &Scenario, metric: usize) -> String {
    value(scenario, metric, &scenario.estimates[metric])
}

pub(super) fn difference(scenario: &Scenario, metric: usize) -> String {
    scenario
        .comparison
        .as_ref()
        .map_or_else(String::new, |it| change(scenario, metric, &it.estimates[metric]))
}

fn runs(scenario: &Scenario) -> String {
    match scenario.failed {
        0 => scenario.runs.to_string(),
        failed => format!("{} ({failed} failed)", scenario.runs),
    }
}

/// A row for each scenario: its levels, its count of runs, and a cell for each metric.
pub(super) fn scenario_table(scenarios: &[&Scenario], cell: CellText) -> TextTable {
    let Some(names) = scenarios.first().map(|first| &first.names) else { return TextTable::new() };
    let header = names.factors.iter().cloned().chain(["runs".into()]).chain(names.headings.clone());
    let row = |scenario: &&Scenario| {
        let cells = (0..names.metrics.len()).map(|metric| cell(scenario, metric));
        scenario.levels.iter().cloned().chain([runs(scenario)]).chain(cells).collect()
    };
    std::iter::once(header.collect()).chain(scenarios.iter().map(row)).collect()
}

/// Up to `most` rows, each for one group of one scenario; and how many more there are.
pub(super) fn group_table(
    scenarios: &[&Scenario],
    metric: usize,
    title: &str,
    most: usize,
) -> (TextTable, usize) {
    let Some(names) = scenarios.first().map(|first| &first.names) else {
        return Default::default();
    };
    let factors = varying(scenarios.iter().copied());
    let is_compared = scenarios.iter().any(|scenario| scenario.comparison.is_some());
    let header = factors.iter().map(|&at| names.factors[at].as_str());
    let header = header.chain(names.groups[metric].iter().map(|column| column.heading.as_str()));
    let header =
        header.chain([title]).chain(is_compared.then_some("difference")).map(str::to_owned);
    let all = scenarios
        .iter()
        .flat_map(|&scenario| scenario.groups.iter().map(move |group| (scenario, group)));
    let all = all.filter(|(_, (key, _))| key.metric == metric);
    let row = |(scenario, (key, estimate)): (&Scenario, &(GroupKey, Estimate))| {
        let found =
            scenario.comparison.iter().flat_map(|it| &it.groups).find(|(own, _)| own == key);
        let difference = found.map_or_else(String::new, |(_, it)| change(scenario, metric, it));
        let levels = factors.iter().map(|&at| &scenario.levels[at]).chain(&key.labels).cloned();
        levels
            .chain([value(scenario, metric, estimate)])
            .chain(is_compared.then_some(difference))
            .collect()
    };
    let table = std::iter::once(header.collect()).chain(all.clone().take(most).map(row));
    (table.collect(), all.count().saturating_sub(most))
}

fn label_with_target(names: &Names, metric: usize) -> String {
    let target = names.styles[metric].show_target();
    target.map_or_else(
        || names.label(metric).into(),
        |it| format!("{} (target: {it})", names.label(metric)),
    )
}

impl Page {
    /// A cell for each metric of each scenario, laid out so that all of it fits a printed page. `factors`
    /// tell the scenarios apart.
    pub(super) fn scenarios(
        &mut self,
        scenarios: &[&Scenario],
        factors: &[usize],
        cell: CellText,
        has_targets: bool,
    ) {
        let Some(names) = scenarios.first().map(|first| &first.names) else { return };
        let label = |metric| {
            if has_targets { label_with_target(names, metric) } else { names.label(metric).into() }
        };
        let is_by_column =
            scenarios.len() <= MOST_COLUMNS && scenarios.len() <= names.metrics.len();
        let is_named = is_by_column || factors.len() > 4;
        let keys = |scenario: &Scenario| match is_named {
            true => vec![name(scenario, factors)],
            false => factors.iter().map(|&at| scenario.levels[at].clone()).collect(),
        };
        let mut header = match is_named {
            true => vec![String::new()],
            false => factors.iter().map(|&at| names.factors[at].clone()).collect(),
        };
        let repeated = header.len();
        header.extend((0..names.metrics.len()).map(label).chain(["runs".into()]));
        let row = |scenario: &&Scenario| {
            let cells = (0..names.metrics.len()).map(|metric| cell(scenario, metric));
            keys(scenario).into_iter().chain(cells).chain([runs(scenario)]).collect()
        };
        let table: TextTable = std::iter::once(header).chain(scenarios.iter().map(row)).collect();
        let column = |at: usize| table.iter().map(|row| row[at].clone()).collect();
        let turned: Option<TextTable> =
            is_by_column.then(|| (0..table[0].len()).map(column).collect());
        self.wide_table(turned.as_ref().unwrap_or(&table), repeated);
    }
}
