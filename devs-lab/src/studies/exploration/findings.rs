//! Every answer that a command asked for, worked out once for all the formats.

use std::collections::HashMap;
use std::process::ExitCode;

use devs_explore::{Ambiguity, Band, Blame, Exploration, History, Sequence, Verdict};
use devs_runtime::Time;

use super::Check;
use crate::error::{Error, Result};
use crate::formats::data::Emitted;
use crate::formats::input::Replay;

/// The most sequences of outputs that are spelled out.
pub(crate) const MOST_SEQUENCES: usize = 8;
/// Sequences of outputs are found by visiting each history. These bound that work.
const MOST_HISTORIES_VISITED: usize = 20_000;
const MOST_STEPS_VISITED: usize = 2_000_000;

/// How much is listed.
#[derive(Clone, Copy)]
pub(crate) struct Listing {
    /// In a table for people.
    pub(crate) rows: usize,
    pub(crate) histories: usize,
}

pub(crate) struct Findings<'a> {
    pub(crate) model: &'a str,
    pub(crate) exploration: &'a Exploration<Emitted>,
    pub(crate) replay: &'a Replay,
    pub(crate) rows: usize,
    /// Why the results end before the run does.
    pub(crate) stop: Option<&'a str>,
    /// `None` if there are too many histories to visit.
    pub(crate) sequences: Option<Vec<Sequence<'a, Emitted>>>,
    pub(crate) histories: Vec<History<'a, Emitted>>,
    /// Each distinct output with its earliest and latest date, by the earliest.
    pub(crate) outputs: Vec<(Time, Time, &'a Emitted)>,
    pub(crate) bands: Vec<(&'a str, Vec<Band<'a>>)>,
    pub(crate) ambiguities: Vec<Ambiguity<'a>>,
    pub(crate) answers: Vec<Decision<'a>>,
}

pub(crate) struct Decision<'a> {
    pub(crate) statement: &'a str,
    pub(crate) verdict: Verdict,
    pub(crate) blame: Option<Blame<'a>>,
}

impl<'a> Findings<'a> {
    pub(crate) fn new(
        model: &'a str,
        exploration: &'a Exploration<Emitted>,
        replay: &'a Replay,
        checks: &'a [Check],
        listing: Listing,
        stop: Option<&'a str>,
    ) -> Result<Self> {
        let answer = |check: &'a Check| {
            let (verdict, blame) = check.decide(exploration)?;
            Ok(Decision { statement: &check.text, verdict, blame })
        };
        let bands =
            |view: &'a String| Ok((&**view, exploration.bands(view).map_err(Error::input)?));
        // No history is longer than the whole graph, and samples share no steps.
        let visited = match exploration.is_exhaustive() {
            true => (MOST_STEPS_VISITED / exploration.steps()).min(MOST_HISTORIES_VISITED),
            false => usize::MAX,
        };
        Ok(Self {
            model,
            exploration,
            replay,
            rows: listing.rows,
            stop,
            answers: checks.iter().map(answer).collect::<Result<_>>()?,
            sequences: exploration.sequences(visited),
            histories: exploration.histories().take(listing.histories).collect(),
            outputs: distinct_outputs(exploration),
            bands: exploration.views().iter().map(bands).collect::<Result<_>>()?,
            ambiguities: exploration.ambiguities(),
        })
    }

    /// Success only if every statement is known to hold always.
    pub(crate) fn exit_status(&self) -> ExitCode {
        if self.answers.iter().any(|answer| answer.verdict != Verdict::Always) {
            ExitCode::from(3)
        } else if !self.answers.is_empty() && !self.exploration.is_exhaustive() {
            ExitCode::from(4)
        } else {
            ExitCode::SUCCESS
        }
    }
}

fn distinct_outputs(exploration: &Exploration<Emitted>) -> Vec<(Time, Time, &Emitted)> {
    let (mut outputs, mut places) = (Vec::new(), HashMap::new());
    for (dates, output) in exploration.outputs() {
        let (earliest, latest) = dates.into_inner();
        let place = *places.entry(format!("{output:?}")).or_insert_with(|| {
            outputs.push((earliest, latest, output));
            outputs.len() - 1
        });
        let known = &mut outputs[place];
        (known.0, known.1) = (known.0.min(earliest), known.1.max(latest));
    }
    outputs.sort_by_key(|output| output.0);
    outputs
}

pub(crate) fn verdict_name(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Always => "always",
        Verdict::Sometimes { .. } => "sometimes",
        Verdict::Never => "never",
    }
}
