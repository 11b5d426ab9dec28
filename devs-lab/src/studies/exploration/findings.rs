//! Every answer that a command asked for, worked out once for all the formats.

use std::collections::HashMap;
use std::process::ExitCode;

use devs_explore::{Ambiguity, Band, Blame, Exploration, History, Sequence, Verdict};
use devs_runtime::Time;

use super::FittedCheck;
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
    /// Its place among the checks, from 1.
    pub(crate) number: usize,
    pub(crate) verdict: Verdict,
    pub(crate) blame: Option<Blame<'a>>,
    pub(crate) passes: bool,
    /// Whether it is about dates that were not reached. It is then only known whether it passes.
    pub(crate) is_cut: bool,
}

impl<'a> Findings<'a> {
    pub(crate) fn new(
        model: &'a str,
        exploration: &'a Exploration<Emitted>,
        replay: &'a Replay,
        checks: &[FittedCheck<'a>],
        listing: Listing,
        stop: Option<&'a str>,
    ) -> Result<Self> {
        let answer = |(check, number): (&FittedCheck<'a>, _)| {
            check.decide(number, exploration, stop.is_some()).transpose()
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
            answers: checks.iter().zip(1..).filter_map(answer).collect::<Result<_>>()?,
            sequences: exploration.sequences(visited),
            histories: exploration.histories().take(listing.histories).collect(),
            outputs: distinct_outputs(exploration),
            bands: exploration.views().iter().map(bands).collect::<Result<_>>()?,
            ambiguities: exploration.ambiguities(),
        })
    }

    /// What to say if the verdict of some check may rest on the order of a tie.
    pub(crate) fn tie(&self) -> Option<String> {
        let is_one_sided =
            |answer: &Decision<'_>| !matches!(answer.verdict, Verdict::Sometimes { .. });
        let date =
            self.exploration.first_tie().filter(|_| self.answers.iter().any(is_one_sided))?;
        Some(format!(
            "Events can meet from date {date} on, and were taken in one order, on which a verdict may \
             rest. `verify --any-order` or `--any-input-order` tries the others."
        ))
    }

    /// Success only if every statement is known to hold.
    pub(crate) fn exit_status(&self) -> ExitCode {
        if self.answers.iter().any(|answer| !answer.passes) {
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

pub(crate) fn verdict_name(decision: &Decision<'_>) -> &'static str {
    match decision.verdict {
        _ if decision.is_cut => {
            if decision.passes {
                "holds"
            } else {
                "fails"
            }
        }
        Verdict::Always => "always",
        Verdict::Sometimes { .. } => "sometimes",
        Verdict::Never => "never",
    }
}
