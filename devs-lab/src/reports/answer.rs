//! What a study has found, in sentences.

use super::numbers::{confidence, interval, name, percent, runs_with_a_value, varying};
use crate::formats::output::text::{counted, rounded};
use crate::studies::{Estimate, Experiment, Feasibility, Optimum, Scenario};

/// `a, b and c`, or the first few with a count of the rest.
fn listed(items: impl IntoIterator<Item = String>) -> String {
    const MOST: usize = 4;
    let mut items: Vec<_> = items.into_iter().collect();
    if items.len() > MOST + 1 {
        let rest = items.split_off(MOST).len();
        items.push(format!("{rest} more"));
    }
    let has_commas = items.iter().any(|item| item.contains(", ") || item.contains(" and "));
    let last = items.pop().unwrap_or_default();
    match has_commas {
        _ if items.is_empty() => last,
        true => format!("{}; and {last}", items.join("; ")),
        false => format!("{} and {last}", items.join(", ")),
    }
}

/// Whether a scenario meets every target; `None` is too close to tell.
fn meets_targets(scenario: &Scenario) -> Option<bool> {
    let each = || {
        scenario
            .names
            .styles
            .iter()
            .zip(&scenario.estimates)
            .filter_map(|(style, it)| style.meets_target(it))
    };
    if each().any(|it| it == Some(false)) {
        Some(false)
    } else {
        each().all(|it| it.is_some()).then_some(true)
    }
}

/// Which scenarios meet the targets, if there are any.
pub(super) fn targets(scenarios: &[Scenario]) -> Option<String> {
    let names = &scenarios.first()?.names;
    let each = |metric: usize| {
        Some(format!("{} {}", names.label(metric), names.styles[metric].show_target()?))
    };
    let all: Vec<_> = (0..names.metrics.len()).filter_map(each).collect();
    let what = match &all[..] {
        [] => return None,
        [one] => format!("the target ({one})"),
        [_, _] => "both targets".into(),
        _ => format!("all {} targets", all.len()),
    };
    if let [only] = scenarios {
        let one = |(metric, estimate): (usize, &Estimate)| {
            let style = &names.styles[metric];
            let verdict = match style.meets_target(estimate)? {
                Some(true) => "which meets",
                Some(false) => "which misses",
                None => "too close to tell if it meets",
            };
            let (label, target) = (names.label(metric), style.show_target()?);
            Some(match estimate.runs {
                0 => format!("{label} has no value."),
                1 => format!(
                    "{label} is {} in one run, which cannot tell if it meets the target of {target}.",
                    style.show(estimate)
                ),
                _ => format!(
                    "{label} is {}, {verdict} the target of {target}.",
                    style.show(estimate)
                ),
            })
        };
        return Some(
            only.estimates.iter().enumerate().filter_map(one).collect::<Vec<_>>().join(" "),
        );
    }
    let factors = varying(scenarios);
    let those = |verdict| -> Vec<_> {
        scenarios
            .iter()
            .filter(|it| meets_targets(it) == verdict)
            .map(|it| name(it, &factors))
            .collect()
    };
    let (met, unclear, count) = (those(Some(true)), those(None), scenarios.len());
    let first = match met.len() {
        0 if unclear.is_empty() => format!("No scenario meets {what}."),
        0 => format!("No scenario clearly meets {what}."),
        all if all == count => format!("Every scenario meets {what}."),
        1 => format!("One of {count} scenarios meets {what}: {}.", met[0]),
        some => format!("{some} of {count} scenarios meet {what}: {}.", listed(met)),
    };
    Some(if unclear.is_empty() {
        first
    } else {
        format!("{first} The runs cannot tell for {}.", listed(unclear))
    })
}

/// `priority = false`.
pub(super) fn baseline(experiment: &Experiment<'_>) -> Option<String> {
    let level =
        |(at, level): &(usize, String)| format!("{} = {level}", experiment.names.factors[*at]);
    Some(experiment.design.baseline.as_ref()?.0.iter().map(level).collect::<Vec<_>>().join(", "))
}

/// How the scenarios differ from their baselines.
pub(super) fn differences(experiment: &Experiment<'_>, scenarios: &[Scenario]) -> Option<String> {
    let (baseline, names) = (baseline(experiment)?, &experiment.names);
    let compared: Vec<_> =
        scenarios.iter().filter_map(|it| Some((it, it.comparison.as_ref()?))).collect();
    let metrics = || 0..names.metrics.len();
    let is_clear = |&metric: &usize| compared.iter().any(|(_, it)| it.estimates[metric].is_clear());
    let subject = match compared[..] {
        [] => return None,
        [(only, _)] => name(only, &varying(scenarios)),
        _ => "the other scenarios".into(),
    };
    let change = |metric: usize| {
        let (label, all) =
            (names.label(metric), compared.iter().map(|(_, it)| &it.estimates[metric]));
        if let [(_, only)] = compared[..] {
            let change = &only.estimates[metric];
            let way = if change.mean > 0.0 { "higher" } else { "lower" };
            return format!("{label} is {} {way}", names.styles[metric].show_change(change));
        }
        let ways = [
            ("higher", all.clone().filter(|it| it.low > 0.0).count()),
            ("lower", all.filter(|it| it.high < 0.0).count()),
        ];
        let ways: Vec<_> = ways
            .iter()
            .filter(|it| it.1 > 0)
            .map(|(way, count)| format!("{way} in {count}"))
            .collect();
        format!("{label} is {} of {}", ways.join(" and "), compared.len())
    };
    let unclear: Vec<_> =
        metrics().filter(|it| !is_clear(it)).map(|it| names.label(it).to_owned()).collect();
    let within = if compared.len() == 1 { "With" } else { "In" };
    let clear = format!(
        "{within} {subject}, compared with {baseline}, {}.",
        listed(metrics().filter(is_clear).map(change))
    );
    Some(match unclear.len() {
        0 => clear,
        all if all == names.metrics.len() => {
            format!("There is no clear difference between {subject} and {baseline}.")
        }
        _ => format!("{clear} There is no clear difference in {}.", listed(unclear)),
    })
}

/// For a plan that asks nothing in particular: the range of its first metric.
pub(super) fn range(scenarios: &[Scenario]) -> Option<String> {
    let names = &scenarios.first()?.names;
    let (style, factors) = (names.styles.first()?, varying(scenarios));
    let measured = || scenarios.iter().filter(|it| it.estimates[0].runs > 0);
    let by_mean =
        |a: &&Scenario, b: &&Scenario| a.estimates[0].mean.total_cmp(&b.estimates[0].mean);
    let (low, high, label) =
        (measured().min_by(by_mean)?, measured().max_by(by_mean)?, names.label(0));
    let [least, most] = [low, high].map(|it| style.show(&it.estimates[0]));
    Some(match by_mean(&low, &high).is_eq() {
        true => format!("{label} is {least}."),
        false => format!(
            "{label} ranges from {least} with {} to {most} with {}.",
            name(low, &factors),
            name(high, &factors)
        ),
    })
}

/// The name and the value of the objective, unless it needs no run, and then of each constraint.
pub(super) fn confirmed(experiment: &Experiment<'_>, optimum: &Optimum) -> Vec<(String, String)> {
    let (Some(criteria), names) = (&experiment.criteria, &experiment.names) else {
        return Vec::new();
    };
    let shown = |metric: Option<usize>, estimate: &Estimate| {
        let value = metric.map_or_else(|| interval(estimate), |at| names.styles[at].show(estimate));
        let (level, runs) = (
            percent(experiment.plan.confidence()),
            runs_with_a_value(&optimum.confirmed, estimate),
        );
        format!("{value} ({level}% interval, {runs} on fresh seeds)")
    };
    let objective = match criteria.objective.metric() {
        _ if names.factors.contains(&criteria.name) && criteria.objective.is_known() => None,
        _ if criteria.objective.is_known() => {
            Some((criteria.name.clone(), rounded(optimum.objective.mean)))
        }
        metric => Some((
            metric.map_or(&criteria.name, |at| &names.headings[at]).clone(),
            shown(metric, &optimum.objective),
        )),
    };
    let sides =
        criteria.constraints.iter().zip(optimum.feasibility.iter().flat_map(|it| &it.sides));
    let constraints =
        sides.map(|(it, side)| (format!("{}:", it.text), shown(it.measured.metric(), side)));
    objective.map(|(name, value)| (name + " =", value)).into_iter().chain(constraints).collect()
}

/// How sure the outcome of a constrained search is, a sentence each.
pub(super) fn sureness(experiment: &Experiment<'_>, optimum: &Optimum) -> Vec<String> {
    let Some(Feasibility { is_found, verdict, chance, doubts, sides }) = &optimum.feasibility
    else {
        return Vec::new();
    };
    let what =
        if experiment.plan.constraints.len() == 1 { "the constraint" } else { "the constraints" };
    let (sure, against) = (confidence(*chance), confidence(doubts.against_all));
    let first = match (is_found, verdict) {
        (true, Some(true)) => format!("It meets {what}, with a confidence of {sure}."),
        (true, None) => format!(
            "It is not clear that it meets {what}: the confidence is {sure}. More runs under `confirm` may settle it."
        ),
        (true, Some(false)) => format!(
            "It seemed to meet {what} in the search, but does not on fresh seeds. Give a larger `budget`."
        ),
        (false, _) if doubts.against_all >= 0.5 + experiment.plan.confidence() / 2.0 => {
            format!("Each scenario that was tried misses {what}, with a confidence of {against}.")
        }
        (false, _) => format!(
            "It is not clear that every scenario misses {what}: the confidence is {against}. Give a larger `budget`."
        ),
    };
    let rivals = listed(doubts.rivals.iter().map(|&at| optimum.tried[at].setting()));
    let rivals = (*is_found && !rivals.is_empty())
        .then(|| format!("The runs could not rule out {rivals}, which may be better."));
    let untried = match doubts.untried {
        Some(0) => None,
        Some(count) => Some(format!(
            "The budget left out {} that might be better.",
            counted(count as u64, "scenario")
        )),
        None => Some(
            "There are too many scenarios to try them all, so a better one may have been missed."
                .into(),
        ),
    };
    let unvaried = sides.iter().any(|side| side.deviation == 0.0 && *verdict == Some(true));
    let unvaried = unvaried.then(|| {
        "A constraint had the same value in every run; a rarer outcome may not have come yet."
            .into()
    });
    [first].into_iter().chain(unvaried).chain(rivals).chain(untried).collect()
}
