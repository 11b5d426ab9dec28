//! The findings in words and tables, for a terminal or a page.

use devs_explore::{Ambiguity, Band, Blame, Date, EventKind, Measurement, Method, Remedy, Verdict};
use devs_runtime::{Time, Value};

use crate::formats::data::Emitted;
use crate::formats::output::text::{TextTable, counted};
use crate::studies::exploration::findings::MOST_SEQUENCES;
use crate::studies::exploration::findings::{Decision, Findings, verdict_name};

/// The most items of a list within a sentence.
const MOST_LISTED: usize = 12;

pub(super) enum Passage {
    Heading(String),
    Sentence(String),
    Warning(String),
    TextTable(TextTable),
}

struct Prose {
    blocks: Vec<Passage>,
    rows: usize,
}

impl Prose {
    fn heading(&mut self, text: impl Into<String>) {
        self.blocks.push(Passage::Heading(text.into()));
    }

    fn say(&mut self, text: impl Into<String>) {
        self.blocks.push(Passage::Sentence(text.into()));
    }

    fn table<const N: usize>(
        &mut self,
        header: [&str; N],
        rows: impl ExactSizeIterator<Item = [String; N]>,
    ) {
        let left_out = rows.len().saturating_sub(self.rows);
        let rows = rows.take(self.rows).map(Vec::from);
        let table = std::iter::once(header.map(str::to_owned).to_vec()).chain(rows).collect();
        self.blocks.push(Passage::TextTable(table));
        if left_out > 0 {
            self.say(format!("{left_out} more: see `--rows` or `--format json`."));
        }
    }
}

/// What was done, and how far the results can be trusted.
pub(super) fn summary(findings: &Findings<'_>) -> Vec<Passage> {
    let exploration = findings.exploration;
    let (count, inputs) = (exploration.count(), exploration.measurements());
    let noun = match (exploration.is_exhaustive(), count.exact()) {
        (true, Some(1)) => "history",
        (true, _) => "histories",
        (false, Some(1)) => "sampled run",
        (false, _) => "sampled runs",
    };
    let uncertain = inputs.iter().filter(|input| input.earliest < input.latest).count();
    let until = match exploration.until() {
        Time::NEVER => "nothing is scheduled".to_owned(),
        date => date.to_string(),
    };
    let (model, inputs) = (findings.model, counted(inputs.len() as u64, "input"));
    let head =
        format!("{model}: {count} {noun} until {until}, from {inputs} ({uncertain} uncertain).");
    let method = match exploration.method() {
        Method::Sampled => Some(
            "Not exhaustive: other input dates may give other results. Views are read at events only.",
        ),
        Method::Unmerged => Some(
            "Branches were not merged, which takes `Eq` and `Hash` on every atomic and no `Dynamic` \
             part. The results are exact all the same.",
        ),
        _ => None,
    };
    let others = if findings.answers.is_empty() { "no check" } else { "no other check" };
    let stop = findings.stop.map(|stop| format!("Incomplete, and {others} was decided: {stop}."));
    let crowd = exploration.orders_equal_inputs().then_some(
        "Many equal inputs overlap, and were not told apart: they come in the order of the file.",
    );
    let warnings =
        method.into_iter().chain(crowd).map(str::to_owned).chain(stop).map(Passage::Warning);
    std::iter::once(Passage::Sentence(head)).chain(warnings).collect()
}

pub(super) fn details(findings: &Findings<'_>) -> Vec<Passage> {
    let mut prose = Prose { blocks: Vec::new(), rows: findings.rows };
    sequences(&mut prose, findings);
    histories(&mut prose, findings);
    if !findings.outputs.is_empty() {
        prose.heading("Outputs");
        let row = |&(earliest, latest, output): &(Time, Time, &Emitted)| {
            [output_text(output), bound_text(earliest), bound_text(latest)]
        };
        prose.table(["output", "earliest", "latest"], findings.outputs.iter().map(row));
    }
    let certain = if findings.exploration.is_exhaustive() { "certain" } else { "in every sample" };
    for (view, bands) in &findings.bands {
        prose.heading(format!("Bands of {view}"));
        let row = |band: &Band<'_>| {
            let kind = if band.is_certain() { certain } else { "uncertain" };
            [dates_text(band), values_text(band), kind.to_owned()]
        };
        prose.table(["dates", "value", ""], bands.iter().map(row));
    }
    if !findings.ambiguities.is_empty() {
        prose.heading("Ambiguities");
        let row = |ambiguity: &Ambiguity<'_>| {
            let needed = match ambiguity.needed {
                Some(needed) => format!("margins that add up to {}", at_most(needed)),
                None => "no accuracy: the midpoints are on the boundary".to_owned(),
            };
            let (date, margin) = (ambiguity.date.to_string(), ambiguity.margin().to_string());
            [date, ambiguity.to_string(), margin, needed]
        };
        let header = ["from", "comparison", "margins", "settled by"];
        prose.table(header, findings.ambiguities.iter().map(row));
    }
    prose.blocks
}

pub(super) fn answers(findings: &Findings<'_>) -> Vec<Passage> {
    let mut prose = Prose { blocks: Vec::new(), rows: findings.rows };
    let inputs = findings.exploration.measurements();
    for decision @ Decision { statement, verdict, blame, .. } in &findings.answers {
        let proven =
            findings.exploration.is_exhaustive() || matches!(verdict, Verdict::Sometimes { .. });
        let scope =
            if proven { "" } else { " in the samples, which proves nothing of other dates" };
        prose.heading(format!("Check `{statement}`: {}{scope}", verdict_name(decision)));
        if let Verdict::Sometimes { holds, fails } = verdict {
            for (what, dates, passes) in [("holds", holds, true), ("fails", fails, false)] {
                if !decision.is_cut || decision.passes == passes {
                    prose.say(format!("It {what} with {}.", witness_text(inputs, dates)));
                }
            }
        }
        blame.iter().for_each(|blame| remedies(&mut prose, blame));
    }
    prose.blocks.extend(findings.tie().map(Passage::Warning));
    prose.blocks
}

fn remedies(prose: &mut Prose, blame: &Blame<'_>) {
    let more = blame.more_causes.then(|| "earlier inputs".to_owned());
    let causes = listed(blame.causes.iter().map(ToString::to_string).chain(more), " and ");
    let answer = if blame.holds_at_midpoints { "holds" } else { "fails" };
    prose.say(format!(
        "The uncertainty of {causes} is enough to leave it open. At the midpoints it {answer}."
    ));
    let row = |inputs: String, remedy: &Remedy| {
        let needed =
            remedy.needed.map_or("no accuracy".into(), |m| format!("a margin of {}", at_most(m)));
        [inputs, format!("±{}", remedy.margin), needed]
    };
    let mut rows = vec![row("all inputs".into(), &blame.together)];
    if blame.by_port.len() > 1 {
        rows.extend(
            blame.by_port.iter().map(|(port, remedy)| row(format!("{port} alone"), remedy)),
        );
    }
    prose.table(["narrowing", "margin", "settled by"], rows.into_iter());
}

fn sequences(prose: &mut Prose, findings: &Findings<'_>) {
    let Some(sequences) = findings.sequences.as_ref().filter(|_| !findings.outputs.is_empty())
    else {
        return;
    };
    for (number, sequence) in sequences.iter().enumerate().take(MOST_SEQUENCES) {
        prose.heading(format!("Sequence of outputs {} of {}", number + 1, sequences.len()));
        if !findings.exploration.is_exhaustive() {
            prose.say(format!("In {}.", counted(sequence.histories as u64, "run")));
        } else if sequences.len() > 1 {
            for (position, condition) in sequence.conditions.iter().enumerate().take(MOST_LISTED) {
                prose.say(format!("{} {condition}", if position == 0 { "If" } else { "or if" }));
            }
            if let more @ 1.. = sequence.conditions.len().saturating_sub(MOST_LISTED) {
                prose.say(format!("or in {}", counted(more as u64, "more case")));
            }
        }
        if sequences.len() > 1 {
            let inputs = findings.exploration.measurements();
            prose.say(format!("Witness: {}.", witness_text(inputs, &sequence.witness)));
        }
        let rows = sequence.outputs.iter().map(|(date, output)| dated(date, output_text(output)));
        prose.table(["date", "within", "output"], rows);
    }
    if let more @ 1.. = sequences.len().saturating_sub(MOST_SEQUENCES) {
        prose.say(format!("{}: see `--format json`.", counted(more as u64, "more sequence")));
    }
}

fn histories(prose: &mut Prose, findings: &Findings<'_>) {
    let exploration = findings.exploration;
    let count = exploration.count();
    for (number, history) in findings.histories.iter().enumerate() {
        prose.heading(format!("History {} of {count}", number + 1));
        let constraints = &history.condition.constraints;
        if exploration.is_exhaustive() && !constraints.is_empty() {
            prose.say(format!("If {}", history.condition));
        }
        prose.say(format!(
            "Witness: {}.",
            witness_text(exploration.measurements(), &history.witness)
        ));
        let what = |kind: &EventKind<'_, Emitted>| match kind {
            EventKind::Input(input) => format!("input {input}"),
            EventKind::Output(output) => format!("output {}", output_text(output)),
            EventKind::View(path, value) => format!("{path} = {value}"),
            EventKind::State(text) => format!("state {text}"),
            _ => "the run stops".to_owned(),
        };
        let rows = history.events.iter().map(|event| dated(&event.date, what(&event.kind)));
        prose.table(["date", "within", "event"], rows);
    }
}

fn dated(date: &Date<'_>, what: String) -> [String; 3] {
    let interval = date.interval().to_string();
    let exact = if date.earliest == date.latest { &*interval } else { "" };
    [date.formula().unwrap_or_else(|| exact.to_owned()), interval, what]
}

/// A bound that strict comparisons have left a few ticks short of a round date reads as that date.
fn dates_text(band: &Band<'_>) -> String {
    let up = |date: Time| match date.ticks() % 100_000 {
        ticks @ 99_900.. if date < Time::MAX => date + Time::from_ticks(100_000 - ticks),
        _ => date,
    };
    let mut shown = band.clone();
    if up(band.first) < band.last {
        shown.first = up(band.first);
        shown.last = (up(band.last).max(Time::TICK) - Time::TICK).max(band.last);
    }
    shown.dates().to_string()
}

/// `before 9` reads better than `8.999999999`.
fn bound_text(date: Time) -> String {
    match date.ticks() % 100_000 {
        ticks @ 1..=100 if date.ticks() > 100_000 => {
            format!("after {}", date - Time::from_ticks(ticks))
        }
        ticks @ 99_900.. if date < Time::MAX => {
            format!("before {}", date + Time::from_ticks(100_000 - ticks))
        }
        _ => date.to_string(),
    }
}

/// `less than 0.2` reads better than `at most 0.199999999`.
fn at_most(margin: Time) -> String {
    match margin.ticks() % 1000 {
        999 => format!("less than {}", margin + Time::TICK),
        _ => format!("at most {margin}"),
    }
}

pub(super) fn output_text(output: &Emitted) -> String {
    let field = |(name, value): (&String, &Value)| match name.as_str() {
        "value" => format!(" {value}"),
        _ => format!(" {name}={value}"),
    };
    std::iter::once(output.port.to_owned()).chain(output.fields().map(field)).collect()
}

pub(super) fn values_text(band: &Band<'_>) -> String {
    let values = band.values.iter().map(|value| match value.to_string() {
        empty if empty.is_empty() => "\"\"".to_owned(),
        text => text,
    });
    listed(values.chain(band.absent.then(|| "no value".to_owned())), " or ")
}

/// The dates of the uncertain inputs; of many, those that are away from their midpoints.
pub(crate) fn witness_text(inputs: &[Measurement], dates: &[Time]) -> String {
    let mut shown: Vec<_> = inputs.iter().filter(|input| input.earliest < input.latest).collect();
    let uncertain = shown.len();
    if uncertain > 4 {
        shown.retain(|input| dates[input.index] != input.midpoint());
    }
    let text = listed(shown.iter().map(|input| format!("{input} = {}", dates[input.index])), ", ");
    match shown.len() {
        0 if uncertain == 0 => "the dates as given".to_owned(),
        0 => "every input at its midpoint".to_owned(),
        count if count < uncertain => format!("{text}, and the others at their midpoints"),
        _ => text,
    }
}

fn listed(mut items: impl Iterator<Item = String>, between: &str) -> String {
    let mut shown: Vec<_> = items.by_ref().take(MOST_LISTED).collect();
    if let more @ 1.. = items.count() {
        shown.push(format!("{more} more"));
    }
    shown.join(between)
}
