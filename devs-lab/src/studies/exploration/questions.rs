//! The questions that `verify` puts to the verifier.

use std::process::ExitCode;
use std::sync::{Mutex, PoisonError};

use devs_explore::verify::Verification;
use devs_runtime::inspect::{Part, TypeShape};

use super::check::Quantifier;
use super::predicate::Predicate;
use crate::error::{Error, Result};
use crate::formats::data::parameters::Parameters;
use crate::formats::names::quoted;
use crate::runs::subject::VerifyQuestion;
use crate::studies::expression::parse;

const NEVER_RESTS: &str = "never rests";

/// A predicate with the flag that gave it. The verifier wants its properties to be `Sync`.
struct FlagPredicate(String, Mutex<Predicate>);

impl FlagPredicate {
    fn with<T>(&self, work: impl FnOnce(&Predicate) -> T) -> T {
        work(&self.1.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn refuse_mistakes(&self, saw_all: bool) -> Result<()> {
        self.with(|it| it.mistake(saw_all))
            .map_or(Ok(()), |cause| Err(Error::input(cause).at(&self.0)))
    }
}

pub(crate) struct VerifyQuestions {
    /// Each with its text. `never rests` has no predicate.
    checks: Vec<(String, Option<(Quantifier, FlagPredicate)>)>,
    timings: Vec<(String, [FlagPredicate; 2])>,
}

impl VerifyQuestions {
    /// `between` has two outputs for each time that is asked for.
    pub(crate) fn new(
        checks: &[String],
        between: &[String],
        (top, outputs): (Part<'_>, TypeShape),
        parameters: &Parameters,
    ) -> Result<Self> {
        let predicate = |flag: String, text: &str, outputs| match parse(text)
            .and_then(|it| Predicate::new(&it, top, parameters, outputs))
        {
            Ok(predicate) => Ok(FlagPredicate(flag, Mutex::new(predicate))),
            Err(error) => Err(error.at(flag)),
        };
        let check = |text: &String| {
            let (text, flag) = (text.trim(), format!("--check {}", quoted(text.trim())));
            let claim = match Quantifier::split(text) {
                _ if text.split_whitespace().eq(NEVER_RESTS.split(' ')) => None,
                Some((quantifier, rest)) => Some((quantifier, predicate(flag, rest, None)?)),
                None => {
                    return Err(Error::input(
                        "a check of all runs begins with `always`, `never` or `possibly`",
                    )
                    .at(flag));
                }
            };
            Ok((text.to_owned(), claim))
        };
        let output = |text: &String| {
            predicate(format!("--time-between {}", quoted(text)), text, Some(outputs))
        };
        let timing = |[from, to]: &[String; 2]| {
            Ok((format!("from {from} to {to}"), [output(from)?, output(to)?]))
        };
        Ok(Self {
            checks: checks.iter().map(check).collect::<Result<_>>()?,
            timings: between.as_chunks().0.iter().map(timing).collect::<Result<_>>()?,
        })
    }

    pub(crate) fn list(&self) -> Vec<(&str, VerifyQuestion<'_>)> {
        let checks = self.checks.iter().map(|(text, claim)| {
            let Some((quantifier, predicate)) = claim else {
                return (&**text, VerifyQuestion::NeverRests);
            };
            let wanted = *quantifier != Quantifier::Never;
            let test =
                Box::new(move |top: Part<'_>| predicate.with(|it| it.holds_of(top)) == wanted);
            (
                &**text,
                if *quantifier == Quantifier::Possibly {
                    VerifyQuestion::Possibly(test)
                } else {
                    VerifyQuestion::Always(test)
                },
            )
        });
        let timings = self.timings.iter().map(|(text, ends)| {
            let ends = ends
                .each_ref()
                .map(|end| Box::new(|output: &_| end.with(|it| it.accepts(output))) as _);
            (&**text, VerifyQuestion::TimeBetween(ends))
        });
        checks.chain(timings).collect()
    }

    /// Refuses a question whose answer rests on a mistake in it.
    pub(crate) fn refuse_mistakes(&self, found: &Verification) -> Result<()> {
        for ((_, claim), conclusion) in self.checks.iter().zip(&found.conclusions) {
            let saw_all = conclusion.holds.is_some() && conclusion.trace.is_none();
            claim.iter().try_for_each(|(_, predicate)| predicate.refuse_mistakes(saw_all))?;
        }
        let mut timings = self.timings.iter().zip(&found.times_between);
        timings.try_for_each(|((_, [from, to]), timing)| {
            from.refuse_mistakes(timing.is_decided && timing.times.is_none())?;
            to.refuse_mistakes(timing.times.as_ref().is_some_and(|times| times.start().is_never()))
        })
    }

    /// 3 if something is wrong, or else 4 if a limit has left something open.
    pub(crate) fn exit_status(found: &Verification) -> ExitCode {
        let is_wrong = found.failure.is_some()
            || found.conclusions.iter().any(|each| each.holds == Some(false));
        ExitCode::from(if is_wrong { 3 } else { 4 * u8::from(found.limit.is_some()) })
    }
}
