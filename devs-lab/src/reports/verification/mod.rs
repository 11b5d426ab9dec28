//! The results of `verify`: as text, as JSON and as a page.

mod json;
mod sequence;

use std::path::Path;

use devs_explore::Limit;
use devs_explore::verify::{Trace, Verification};
use devs_runtime::inspect::Part;
pub(crate) use json::json;

use super::Page;
use crate::formats::data::parameters::Parameters;
use crate::formats::names::printable;
use crate::formats::output::text::counted;

/// Of a longer trace only the end is shown.
const MOST_LINES: usize = 300;

pub(crate) struct TitledTrace<'a> {
    /// That of its witness file.
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) trace: &'a Trace,
    /// Whether it shows something wrong, and so is printed.
    is_counterexample: bool,
}

pub(crate) fn traces(found: &Verification) -> Vec<TitledTrace<'_>> {
    let mut all = Vec::new();
    let mut add = |name, title, trace, is_counterexample| {
        all.push(TitledTrace { name, title, trace, is_counterexample })
    };
    if let Some(failure) = &found.failure {
        add("failure".into(), "A run that fails".into(), &failure.trace, true);
    }
    for (each, number) in found.conclusions.iter().zip(1..) {
        let is_broken = each.holds == Some(false);
        let title = format!(
            "{} `{}`",
            if is_broken { "Counterexample to" } else { "Example of" },
            each.name
        );
        each.trace
            .iter()
            .for_each(|trace| add(format!("check-{number}"), title.clone(), trace, is_broken));
    }
    for (each, number) in found.times_between.iter().zip(1..) {
        for (which, trace) in [("least", &each.shortest), ("greatest", &each.longest)] {
            let title = format!("The {which} time {}", each.name);
            trace.iter().for_each(|trace| {
                add(format!("time-{number}-{which}"), title.clone(), trace, false)
            });
        }
    }
    all
}

/// Each verdict, with what it is of. A failure is not among them.
fn verdicts(found: &Verification) -> Vec<[String; 2]> {
    let checks = found.conclusions.iter().map(|it| [it.verdict().to_string(), it.name.clone()]);
    let times = found.times_between.iter().map(|it| [it.verdict().to_string(), it.name.clone()]);
    let mut all: Vec<_> = checks.chain(times).collect();
    if all.is_empty() && found.failure.is_none() {
        let verdict = if found.is_complete { "holds" } else { "open" };
        all.push([verdict, "the model never fails, and time can always pass"].map(Into::into));
    }
    all
}

fn coverage(model: &str, found: &Verification) -> String {
    let (states, zones) =
        (counted(found.states as u64, "state"), counted(found.zones as u64, "zone"));
    let part = if found.is_complete { "all" } else { "the first" };
    format!("{model}, in {}: {part} {states}, with {zones}.", found.mode)
}

fn stop(found: &Verification) -> Option<String> {
    let (limit, growth) = found.limit.as_ref()?;
    let flag = match limit {
        Limit::Time(_) => " at `--max-time`",
        Limit::Memory(_) => " at `--max-memory`",
        _ => "",
    };
    Some(format!("The search stopped{flag}, as {limit}: {growth}."))
}

pub(crate) fn text(model: &str, found: &Verification, witnesses: Option<&Path>) -> String {
    let mut lines = Vec::from_iter(found.failure.iter().map(ToString::to_string));
    lines.extend(verdicts(found).iter().map(|[verdict, subject]| format!("{verdict}: {subject}")));
    lines.extend([String::new(), coverage(model, found)].into_iter().chain(stop(found)));
    for TitledTrace { name, title, trace, is_counterexample } in traces(found) {
        if is_counterexample {
            let left_out = trace.lines.len().saturating_sub(MOST_LINES);
            lines.extend([String::new(), format!("{title}, by date {}:", trace.witness.end)]);
            lines.extend(trace.lines.is_empty().then(|| "  the model as it starts".into()));
            lines.extend((left_out > 0).then(|| format!("  after {left_out} more lines")));
            lines.extend(trace.lines[left_out..].iter().map(|line| format!("  {line}")));
            let file = witnesses.map(|folder| folder.join(name).with_extension("json"));
            lines.extend(
                file.map(|file| format!("Replay it with `run --witness {}`.", file.display())),
            );
        }
    }
    // A model's own text may hold the codes that move a terminal's cursor.
    lines.iter().map(|line| printable(line) + "\n").collect()
}

pub(crate) fn page(found: &Verification, top: Part<'_>, parameters: &Parameters) -> String {
    let mut page = Page::new(&format!("{}: verification", top.name()));
    let failure = found.failure.iter().map(|failure| ["fails".into(), failure.to_string()]);
    let rows = [["verdict", "of"].map(String::from)].into_iter().chain(failure);
    page.table(&rows.chain(verdicts(found)).map(Vec::from).collect());
    page.paragraph(&coverage(top.name(), found));
    stop(found).iter().for_each(|stop| page.warning(stop));
    for TitledTrace { title, trace, .. } in traces(found) {
        page.heading(&title);
        let left_out = trace.lines.len().saturating_sub(MOST_LINES);
        if trace.lines.is_empty() {
            page.paragraph(&format!("The model as it starts, at date {}.", trace.witness.end));
            continue;
        }
        let part = if left_out > 0 { "The end of the run" } else { "The run" };
        let caption = format!(
            "{part}, until date {}. An arrow is a message, and a dot an atomic's own event, with the state after it.",
            trace.witness.end
        );
        page.figure(&sequence::diagram(&trace.lines[left_out..]), &caption);
    }
    page.model(top, parameters);
    page.finish()
}
