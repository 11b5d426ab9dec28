//! What `sweep` and `optimize` print.

use super::answer;
use super::tables::{difference, group_table, mean, scenario_table};
use crate::formats::names::{printable, quoted};
use crate::formats::output::text::{TextTable, aligned, counted};
use crate::studies::{Experiment, Optimum, Scenario, WarmupTrend};

/// The most scenarios, and the most groups of a metric, that are printed.
pub(crate) const MOST_PRINTED: usize = 40;

/// `scenarios` are the first few.
pub(crate) fn sweep(experiment: &Experiment<'_>, scenarios: &[Scenario]) -> String {
    let (names, shown) = (&experiment.names, Vec::from_iter(scenarios));
    let mut text = aligned(&scenario_table(&shown, mean));
    let more = experiment.design.scenarios - scenarios.len() as u64;
    if more > 0 {
        text += &format!("and {more} more\n");
    }
    let compared: Vec<_> = scenarios.iter().filter(|it| it.comparison.is_some()).collect();
    if let Some(baseline) = answer::baseline(experiment).filter(|_| !compared.is_empty()) {
        let table = aligned(&scenario_table(&compared, difference));
        text += &format!("\npaired differences from {}\n{table}", printable(&baseline));
    }
    for metric in (0..names.metrics.len()).filter(|&metric| !names.groups[metric].is_empty()) {
        let (table, more) = group_table(&shown, metric, &names.headings[metric], MOST_PRINTED);
        text += &match more {
            0 => format!("\n{}", aligned(&table)),
            _ => format!(
                "\nthe groups of {} are in group_summary.csv\n",
                quoted(&names.headings[metric])
            ),
        };
    }
    if let Some(sentence) = answer::targets(scenarios).filter(|_| more == 0) {
        text += &format!("\n{}\n", printable(&sentence));
    }
    text
}

pub(crate) fn optimum(experiment: &Experiment<'_>, optimum: &Optimum) -> String {
    let (tried, setting) =
        (counted(optimum.tried.len() as u64, "scenario"), optimum.confirmed.setting());
    let first = match optimum.feasibility.as_ref().is_none_or(|it| it.is_found) {
        true => format!("best of {tried}: {setting}"),
        false => format!("none of {tried} is feasible; the nearest: {setting}"),
    };
    let values = answer::confirmed(experiment, optimum)
        .into_iter()
        .map(|(name, value)| format!("{name} {value}"));
    let lines = [first].into_iter().chain(values).chain(answer::sureness(experiment, optimum));
    lines.map(|line| printable(&line) + "\n").collect()
}

/// When each metric settles, and the warm-up that would do for all.
pub(crate) fn warmups(experiment: &Experiment<'_>, trends: &[WarmupTrend]) -> String {
    let row = |trend: &WarmupTrend| {
        let settles =
            trend.warmup.map_or("not in the first half of a run".into(), |it| it.to_string());
        vec![trend.setting.clone(), experiment.names.headings[trend.metric].clone(), settles]
    };
    let header = ["scenario", "metric", "settles at"].map(String::from).to_vec();
    let mut table: TextTable = [header].into_iter().chain(trends.iter().map(row)).collect();
    if experiment.names.factors.is_empty() {
        table.iter_mut().for_each(|row| _ = row.remove(0));
    }
    let table = if trends.is_empty() { String::new() } else { aligned(&table) };
    format!("\n{table}{}\n", super::warmup::suggestion(experiment, trends))
}
