//! The statements of `--check`.
//!
//! ```text
//! always | never | possibly EXPRESSION  [at T | in T..T]
//! [not] [ever] VIEW OP VALUE            [at T | in T..T]
//! [not] emits PORT[[.FIELD] OP VALUE]   [at T | in T..T]
//! ```

use std::ops::RangeInclusive;
use std::str::FromStr;

use devs_explore::{Exploration, Measurement, Property, Verdict};
use devs_runtime::Time;
use devs_runtime::inspect::{Part, TypeShape};
use devs_runtime::view::View;

use super::comparison::{Surprises, Test};
use super::findings::Decision;
use super::predicate::Predicate;
use super::shapes::TypedField;
use crate::error::{Error, Result, tell};
use crate::formats::data::parameters::Parameters;
use crate::formats::data::{Emitted, clock};
use crate::formats::names::{self, quoted};
use crate::studies::expression::{self, Expression};

const FORMS: &str = "write `always`, `never` or `possibly` and an expression; or `VIEW == VALUE`, `ever VIEW > VALUE`, `emits PORT` or `emits PORT.FIELD \
                     == VALUE`; `not` may come first, and `at T` or `in T..T` last";

#[derive(Clone, Debug)]
pub(crate) struct Check {
    text: String,
    negated: bool,
    claim: Claim,
    dates: RangeInclusive<Time>,
}

#[derive(Clone, Debug)]
enum Claim {
    View { path: String, ever: bool, test: Test },
    Output { port: String, field: Option<(String, Test)> },
    Expression(Quantifier, Expression),
}

/// The first word of a check that is an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quantifier {
    Always,
    Never,
    Possibly,
}

impl Quantifier {
    pub(super) fn split(text: &str) -> Option<(Self, &str)> {
        let all = [("always", Self::Always), ("never", Self::Never), ("possibly", Self::Possibly)];
        all.into_iter().find_map(|(word, quantifier)| {
            let bracketed = text.strip_prefix(word).filter(|rest| rest.starts_with('('));
            let (is_there, rest) = keyword(text, word);
            bracketed.or(is_there.then_some(rest)).map(|rest| (quantifier, rest))
        })
    }
}

impl FromStr for Check {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (rest, dates) = split_dates(text.trim())?;
        if let Some((quantifier, rest)) = Quantifier::split(rest) {
            let claim = Claim::Expression(
                quantifier,
                expression::parse(rest).map_err(|it| it.to_string())?,
            );
            return Ok(Self { text: text.trim().to_owned(), negated: false, claim, dates });
        }
        let (negated, rest) = keyword(rest, "not");
        let (emits, rest) = keyword(rest, "emits");
        let (ever, rest) = if emits { (false, rest) } else { keyword(rest, "ever") };
        let (name, comparison) =
            rest.split_at(rest.find(['=', '!', '<', '>']).unwrap_or(rest.len()));
        let name = name.trim();
        let test = (!comparison.is_empty()).then(|| comparison.parse::<Test>()).transpose()?;
        let claim = match (emits, test, name.split_once('.')) {
            _ if name.is_empty() || name.contains(' ') => return Err(FORMS.into()),
            (false, Some(test), _) => Claim::View { path: name.into(), ever, test },
            (true, None, None) => Claim::Output { port: name.into(), field: None },
            (true, Some(test), parts) => {
                let (port, field) = parts.unwrap_or((name, "value"));
                Claim::Output { port: port.into(), field: Some((field.into(), test)) }
            }
            _ => return Err(FORMS.into()),
        };
        Ok(Self { text: text.trim().to_owned(), negated, claim, dates })
    }
}

fn keyword<'a>(text: &'a str, word: &str) -> (bool, &'a str) {
    let rest = text.strip_prefix(word).and_then(|rest| rest.strip_prefix(' ')).map(str::trim_start);
    // Before an operator, the word is the name of a view.
    rest.filter(|rest| !rest.starts_with(['=', '!', '<', '>'])).map_or((false, text), |r| (true, r))
}

fn split_dates(text: &str) -> Result<(&str, RangeInclusive<Time>), String> {
    let unquoted = |(_, dates): &(&str, &str)| !dates.contains(['"', '\'']);
    if let Some((rest, date)) = text.rsplit_once(" at ").filter(unquoted) {
        let date = clock::parse(date)?;
        return Ok((rest, date..=date));
    }
    let Some((rest, dates)) = text.rsplit_once(" in ").filter(unquoted) else {
        return Ok((text, Time::ZERO..=Time::NEVER));
    };
    let (first, last) = dates.split_once("..").ok_or("write the dates as `in 10..20`")?;
    let (first, last) = (clock::parse(first)?, clock::parse(last)?);
    if last < first {
        return Err("the dates end before they begin".into());
    }
    Ok((rest, first..=last))
}

/// A check that fits the model.
pub(crate) struct FittedCheck<'a> {
    check: &'a Check,
    predicate: Option<Predicate>,
    /// Whether the type is known to have the variant that the check names.
    is_vouched: bool,
}

impl Check {
    fn refuse(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(cause).at(format_args!("--check {}", quoted(&self.text)))
    }

    /// Refuses a statement about something that the model or the run does not have.
    pub(crate) fn fit(
        &self,
        (top, outputs): (Part<'_>, TypeShape),
        parameters: &Parameters,
        until: Time,
    ) -> Result<FittedCheck<'_>> {
        let dates = [*self.dates.start(), *self.dates.end()];
        if let Some(date) = dates.into_iter().find(|&date| date > until && !date.is_never()) {
            return Err(self.refuse(format_args!("the run ends at {until}, before date {date}")));
        }
        let (mut predicate, mut compared) = (None, None);
        match &self.claim {
            Claim::Expression(_, it) => {
                predicate = Some(
                    Predicate::new(it, top, parameters, None)
                        .map_err(|error| self.refuse(error))?,
                );
            }
            Claim::View { path, test, .. } => {
                let view = View::new(path).and_then(|view| view.check(top).map(|()| view));
                compared = Some((
                    TypedField::observed(&view.map_err(|error| self.refuse(error))?, "", top),
                    test,
                ));
            }
            Claim::Output { port, field } => {
                let ports = top.description().outputs;
                let mut known = ports.iter().map(|port| port.name);
                let refusal = names::unknown("output port", port, known.clone());
                known.any(|name| name == port).then_some(()).ok_or_else(|| self.refuse(refusal))?;
                compared = field
                    .as_ref()
                    .map(|(name, test)| (TypedField::emitted(outputs, port, name), test));
            }
        }
        let is_vouched = compared.map_or(Ok(false), |(typed, test)| {
            typed.check()?;
            test.word().map_or(Ok(false), |word| typed.check_variant(word))
        });
        Ok(FittedCheck {
            check: self,
            predicate,
            is_vouched: is_vouched.map_err(|cause| self.refuse(cause))?,
        })
    }
}

impl<'a> FittedCheck<'a> {
    /// The paths of the views that it is about.
    pub(crate) fn views(&self) -> Vec<String> {
        match &self.check.claim {
            Claim::View { path, .. } => vec![path.clone()],
            _ => self.predicate.iter().flat_map(|it| &it.views).map(View::to_string).collect(),
        }
    }

    /// If the exploration `has_stopped` short, only what the rest of the run cannot change is decided.
    pub(super) fn decide(
        &self,
        number: usize,
        exploration: &'a Exploration<Emitted>,
        has_stopped: bool,
    ) -> Result<Option<Decision<'a>>> {
        let (check, surprises) = (self.check, Surprises::default());
        let (first, last) = check.dates.clone().into_inner();
        let is_cut = has_stopped && last > exploration.until();
        if is_cut && first > exploration.until() {
            return Ok(None);
        }
        let property =
            self.property(&surprises).during(first..=if is_cut { Time::NEVER } else { last });
        let property = if check.negated { !property } else { property };
        let verdict = exploration.check(&property).map_err(|error| check.refuse(error))?;
        self.refuse_mistakes(&surprises, !is_cut)?;
        let is_possibly = matches!(check.claim, Claim::Expression(Quantifier::Possibly, _));
        let passes = verdict == Verdict::Always || (is_possibly && verdict != Verdict::Never);
        let mut decision =
            Decision { statement: &check.text, number, verdict, blame: None, passes, is_cut };
        if is_cut {
            let seeks = is_possibly
                || matches!(check.claim, Claim::View { ever: true, .. } | Claim::Output { .. });
            return Ok((passes == (seeks != check.negated)).then_some(decision));
        }
        decision.blame = exploration.blame(&property).map_err(|error| check.refuse(error))?;
        if let Some(blame) = &decision.blame {
            // Of all pairs of witnesses, this one differs in the causes alone.
            let midpoints = exploration.measurements().iter().map(Measurement::midpoint).collect();
            let (holds, fails) = match blame.holds_at_midpoints {
                true => (midpoints, blame.witness.clone()),
                false => (blame.witness.clone(), midpoints),
            };
            decision.verdict = Verdict::Sometimes { holds, fails };
        }
        Ok(Some(decision))
    }

    fn refuse_mistakes(&self, surprises: &Surprises, saw_all: bool) -> Result<()> {
        let is_unseen = surprises.saw_text.get() && !surprises.saw_equal.get() && !self.is_vouched;
        let slip = surprises.near.get().filter(|_| is_unseen).map(|near| {
            format!(
                "the value never comes up; did you mean {}? If not, put it in quotes",
                quoted(near)
            )
        });
        let mistake = self.predicate.as_ref().and_then(|it| it.mistake(saw_all));
        if let Some(cause) = surprises.refusal.get().cloned().or(slip).or(mistake) {
            return Err(self.check.refuse(cause));
        }
        if is_unseen {
            let text = quoted(&self.check.text);
            tell(
                "note",
                format_args!("the value in {text} comes up at no date; is it spelled right?"),
            );
        }
        Ok(())
    }

    fn property<'b>(&'b self, surprises: &'b Surprises) -> Property<'b, Emitted> {
        match &self.check.claim {
            &Claim::Expression(quantifier, _) => {
                let is_met = move |values: &[Vec<&_>]| {
                    self.predicate.as_ref().is_some_and(|it| it.holds(values))
                        != (quantifier == Quantifier::Always)
                };
                let met = Property::ever_together(self.views(), is_met);
                if quantifier == Quantifier::Possibly { met } else { !met }
            }
            Claim::View { path, ever: true, test } => {
                Property::ever(path, |v| test.passes(v, surprises))
            }
            Claim::View { path, test, .. } => {
                Property::throughout(path, |v| test.passes(v, surprises))
            }
            Claim::Output { port, field } => Property::emits(move |output: &Emitted| {
                let passes = |(name, test): &(String, Test)| {
                    let found = output.fields().find(|(known, _)| *known == name);
                    if found.is_none() {
                        let known = output.names.iter().map(String::as_str);
                        surprises.refusal.get_or_init(|| names::unknown("field", name, known));
                    }
                    found.is_some_and(|(_, value)| test.passes(value, surprises))
                };
                output.port == port && field.as_ref().is_none_or(passes)
            }),
        }
    }
}
