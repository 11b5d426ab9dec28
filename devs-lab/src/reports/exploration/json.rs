//! The findings as one JSON object.

use devs_explore::{
    Ambiguity, Band, Blame, Condition, Constraint, Date, Event, EventKind, History, Measurement,
    Method, Remedy, Sequence, Verdict,
};
use devs_runtime::{Time, Value};

use crate::formats::data::{Emitted, json};
use crate::reports::values::{list, optional, record, text};
use crate::studies::exploration::findings::{Decision, Findings, verdict_name};

const VERSION: i128 = 1;

pub(crate) fn json(findings: &Findings<'_>) -> String {
    let exploration = findings.exploration;
    let method = match exploration.method() {
        Method::Merged => "merged",
        Method::Unmerged => "unmerged",
        _ => "sampled",
    };
    let count = exploration.count();
    let exact = count.exact().and_then(|exact| i128::try_from(exact).ok());
    let input = |input: &Measurement| {
        record([
            ("name", text(input)),
            ("port", text(input.port)),
            ("line", Value::Int(findings.replay.line(input.index).into())),
            ("earliest", Value::Time(input.earliest)),
            ("latest", Value::Time(input.latest)),
        ])
    };
    let extremes = |&(earliest, latest, emitted): &(Time, Time, &Emitted)| {
        let (earliest, latest) = (Value::Time(earliest), Value::Time(latest));
        record([("earliest", earliest), ("latest", latest), ("output", output(emitted))])
    };
    let view = |(path, bands): &(&str, Vec<Band<'_>>)| {
        record([("path", text(path)), ("bands", list(bands, band))])
    };
    let whole = record([
        ("version", Value::Int(VERSION)),
        ("model", text(findings.model)),
        ("method", text(method)),
        ("exhaustive", Value::Bool(exploration.is_exhaustive())),
        ("stopped", optional(findings.stop, text)),
        ("until", Value::Time(exploration.until())),
        ("history_count", optional(exact, Value::Int)),
        ("history_count_log10", Value::Float(count.log10())),
        ("history_count_is_upper_bound", Value::Bool(count.is_upper_bound())),
        ("inputs", list(exploration.measurements(), input)),
        ("checks", list(&findings.answers, answer)),
        ("views", list(&findings.bands, view)),
        ("outputs", list(&findings.outputs, extremes)),
        ("ambiguities", list(&findings.ambiguities, ambiguity)),
        ("sequences", optional(findings.sequences.as_ref(), |sequences| list(sequences, sequence))),
        ("histories", list(&findings.histories, history)),
    ]);
    json::text(&whole) + "\n"
}

fn witness(dates: &[Time]) -> Value {
    list(dates, |&date| Value::Time(date))
}

fn output(emitted: &Emitted) -> Value {
    let port = ("port".to_owned(), text(emitted.port));
    Value::Record(
        std::iter::once(port)
            .chain(emitted.names.iter().cloned().zip(emitted.values.clone()))
            .collect(),
    )
}

fn band(band: &Band<'_>) -> Value {
    record([
        ("first", Value::Time(band.first)),
        ("last", Value::Time(if band.last == Time::MAX { Time::NEVER } else { band.last })),
        ("certain", Value::Bool(band.is_certain())),
        ("values", list(&band.values, |&value| value.clone())),
        ("absent", Value::Bool(band.absent)),
    ])
}

fn answer(decision @ Decision { statement, verdict, blame: cause, .. }: &Decision<'_>) -> Value {
    let is_known = |passes| !decision.is_cut || decision.passes == passes;
    let witnesses = match verdict {
        Verdict::Sometimes { holds, fails } => Some((holds, fails)),
        _ => None,
    };
    record([
        ("statement", text(statement)),
        ("verdict", text(verdict_name(decision))),
        ("holds", optional(witnesses.filter(|_| is_known(true)), |(holds, _)| witness(holds))),
        ("fails", optional(witnesses.filter(|_| is_known(false)), |(_, fails)| witness(fails))),
        ("blame", optional(cause.as_ref(), blame)),
    ])
}

fn blame(blame: &Blame<'_>) -> Value {
    let remedy = |remedy: &Remedy| {
        let needed = optional(remedy.needed, Value::Time);
        record([("margin", Value::Time(remedy.margin)), ("needed", needed)])
    };
    let by_port = blame.by_port.iter().map(|(port, each)| ((*port).to_owned(), remedy(each)));
    record([
        ("causes", list(&blame.causes, |&input| text(input))),
        ("more_causes", Value::Bool(blame.more_causes)),
        ("holds_at_midpoints", Value::Bool(blame.holds_at_midpoints)),
        ("together", remedy(&blame.together)),
        ("by_port", Value::Record(by_port.collect())),
    ])
}

fn ambiguity(ambiguity: &Ambiguity<'_>) -> Value {
    record([
        ("text", text(ambiguity)),
        ("input", text(ambiguity.input)),
        ("minus", optional(ambiguity.minus, text)),
        ("boundary_ticks", Value::Int(ambiguity.boundary)),
        ("date", Value::Time(ambiguity.date)),
        ("margin", Value::Time(ambiguity.margin())),
        ("needed", optional(ambiguity.needed, Value::Time)),
    ])
}

fn condition(condition: &Condition<'_>) -> Value {
    let constraint = |constraint: &Constraint<'_>| {
        record([
            ("input", text(constraint.input)),
            ("minus", optional(constraint.minus, text)),
            ("least_ticks", optional(constraint.least, Value::Int)),
            ("most_ticks", optional(constraint.most, Value::Int)),
        ])
    };
    record([("text", text(condition)), ("constraints", list(&condition.constraints, constraint))])
}

fn dated(date: &Date<'_>, what: (&str, Value)) -> Value {
    record([
        ("earliest", Value::Time(date.earliest)),
        ("latest", Value::Time(date.latest)),
        ("after", optional(date.after, |(input, _)| text(input))),
        ("delay", optional(date.after, |(_, delay)| Value::Time(delay))),
        what,
    ])
}

fn sequence(sequence: &Sequence<'_, Emitted>) -> Value {
    record([
        ("conditions", list(&sequence.conditions, condition)),
        ("witness", witness(&sequence.witness)),
        ("histories", Value::Int(sequence.histories as i128)),
        ("outputs", list(&sequence.outputs, |(date, each)| dated(date, ("output", output(each))))),
    ])
}

fn history(history: &History<'_, Emitted>) -> Value {
    let event = |event: &Event<'_, Emitted>| {
        let what = match event.kind {
            EventKind::Input(input) => ("input", text(input)),
            EventKind::Output(emitted) => ("output", output(emitted)),
            EventKind::View(path, value) => {
                ("view", record([("path", text(path)), ("value", value.clone())]))
            }
            EventKind::State(state) => ("state", text(state)),
            _ => ("stop", Value::Bool(true)),
        };
        dated(&event.date, what)
    };
    record([
        ("condition", condition(&history.condition)),
        ("witness", witness(&history.witness)),
        ("events", list(&history.events, event)),
    ])
}
