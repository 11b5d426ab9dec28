//! The results as one JSON object.

use devs_explore::verify::{
    Conclusion, Failure, TimeBetween, Trace, TraceLine, TraceLineKind, Verification,
};
use devs_runtime::Value;

use crate::formats::data::json;
use crate::reports::values::{list, optional, record, text};
use crate::runs::witness::mode_name;

const VERSION: i128 = 1;

pub(crate) fn json(model: &str, found: &Verification) -> String {
    let failure = |it: &Failure| {
        let (path, date) = (text(it.error.path()), Value::Time(it.error.date()));
        record([("message", text(it)), ("path", path), ("date", date), ("trace", trace(&it.trace))])
    };
    let check = |it: &Conclusion| {
        let (holds, trace) = (optional(it.holds, Value::Bool), optional(it.trace.as_ref(), trace));
        record([("statement", text(&it.name)), ("holds", holds), ("trace", trace)])
    };
    let timing = |it: &TimeBetween| {
        record([
            ("statement", text(&it.name)),
            ("decided", Value::Bool(it.is_decided)),
            ("least", optional(it.times.as_ref(), |times| Value::Time(*times.start()))),
            ("greatest", optional(it.times.as_ref(), |times| Value::Time(*times.end()))),
            ("shortest", optional(it.shortest.as_ref(), trace)),
            ("longest", optional(it.longest.as_ref(), trace)),
        ])
    };
    let whole = record([
        ("version", Value::Int(VERSION)),
        ("model", text(model)),
        ("mode", text(mode_name(found.mode))),
        ("complete", Value::Bool(found.is_complete)),
        ("stopped", optional(super::stop(found), text)),
        ("states", Value::Int(found.states as i128)),
        ("zones", Value::Int(found.zones as i128)),
        ("failure", optional(found.failure.as_ref(), failure)),
        ("checks", list(&found.conclusions, check)),
        ("times", list(&found.times_between, timing)),
    ]);
    json::spelled(&whole, json::NonFinite::Words) + "\n"
}

fn trace(trace: &Trace) -> Value {
    record([("end", Value::Time(trace.witness.end)), ("events", list(&trace.lines, line))])
}

fn line(line: &TraceLine) -> Value {
    let (kind, port) = match line.kind {
        TraceLineKind::Output(port) => (text("output"), text(port)),
        TraceLineKind::Input(port) => (text("input"), text(port)),
        TraceLineKind::Transition(kind) => (text(kind), Value::Empty),
        _ => (text("due"), Value::Empty),
    };
    record([
        ("step", Value::Int(line.step as i128)),
        ("time", Value::Time(line.date)),
        ("path", text(&line.path)),
        ("kind", kind),
        ("port", port),
        ("value", text(&line.value)),
    ])
}
