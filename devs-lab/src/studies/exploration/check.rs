//! The statements of `--check`.
//!
//! ```text
//! [not] [ever] VIEW OP VALUE            [at T | in T..T]
//! [not] emits PORT[[.FIELD] OP VALUE]   [at T | in T..T]
//! ```

use std::cell::{Cell, OnceCell};
use std::cmp::Ordering;
use std::ops::RangeInclusive;
use std::str::FromStr;

use devs_explore::{Blame, Exploration, Measurement, Property, Verdict};
use devs_runtime::inspect::Part;
use devs_runtime::view::View;
use devs_runtime::{Time, Value};

use crate::error::{Error, Result, tell};
use crate::formats::data::{Emitted, clock, literal};
use crate::formats::names::{self, quoted};

const FORMS: &str = "write `VIEW == VALUE`, `ever VIEW > VALUE`, `emits PORT` or `emits PORT.FIELD \
                     == VALUE`; `not` may come first, and `at T` or `in T..T` last";

#[derive(Clone, Debug)]
pub(crate) struct Check {
    pub(super) text: String,
    negated: bool,
    claim: Claim,
    dates: RangeInclusive<Time>,
}

#[derive(Clone, Debug)]
enum Claim {
    View { path: String, ever: bool, test: Test },
    Output { port: String, field: Option<(String, Test)> },
}

#[derive(Clone, Debug)]
struct Test {
    /// Whether it passes if the value is less, equal, and greater.
    passes: [bool; 3],
    literal: String,
}

impl FromStr for Check {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (rest, dates) = split_dates(text.trim())?;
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

impl FromStr for Test {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let literal = text.trim_start_matches(['=', '!', '<', '>']);
        let passes = match &text[..text.len() - literal.len()] {
            "==" | "=" => [false, true, false],
            "!=" => [true, false, true],
            "<" => [true, false, false],
            "<=" => [true, true, false],
            ">" => [false, false, true],
            ">=" => [false, true, true],
            other => return Err(format!("`{other}` is none of == != < <= > >=")),
        };
        let literal = literal.trim();
        let inside = |mark| literal.strip_prefix(mark)?.strip_suffix(mark);
        match inside('"').or_else(|| inside('\'')) {
            None if literal.is_empty() => {
                Err("a value is missing; no value is written \"\"".into())
            }
            None if literal.contains(' ') => {
                Err("a statement has one comparison, and a value with a blank needs quotes".into())
            }
            inside => Ok(Self { passes, literal: inside.unwrap_or(literal).to_owned() }),
        }
    }
}

/// What comes to light while a statement is applied to the values.
#[derive(Default)]
struct Doubts {
    refusal: OnceCell<String>,
    saw_text: Cell<bool>,
    saw_equal: Cell<bool>,
}

impl Test {
    fn passes(&self, value: &Value, doubts: &Doubts) -> bool {
        let (literal, [less, equal, greater]) = (self.literal.as_str(), self.passes);
        let number = || literal.parse::<f64>().ok();
        let order = match value {
            Value::Empty => Some(literal.is_empty().then_some(Ordering::Equal)),
            _ if literal.is_empty() && less == greater && !matches!(value, Value::Text(_)) => {
                Some(None)
            }
            Value::Int(int) => match literal.parse() {
                Ok(other) => Some(Some(int.cmp(&other))),
                Err(_) => number().map(|other| (*int as f64).partial_cmp(&other)),
            },
            Value::Float(float) => number().map(|other| float.partial_cmp(&other)),
            Value::Time(time) => clock::parse(literal).ok().map(|other| Some(time.cmp(&other))),
            Value::Bool(flag) => literal.parse().ok().map(|other| Some(flag.cmp(&other))),
            other => {
                doubts.saw_text.set(true);
                let is_equal = literal::text(other) == literal;
                (less == greater).then_some(is_equal.then_some(Ordering::Equal))
            }
        };
        match order {
            Some(Some(Ordering::Less)) => less,
            Some(Some(Ordering::Equal)) => {
                doubts.saw_equal.set(true);
                equal
            }
            Some(Some(Ordering::Greater)) => greater,
            // They differ, and neither is the greater.
            Some(None) => less && greater,
            None => {
                let (value, literal) = (quoted(&value.to_string()), quoted(literal));
                doubts
                    .refusal
                    .get_or_init(|| format!("{value} cannot be compared so with {literal}"));
                false
            }
        }
    }
}

impl Check {
    /// The path of the view that it is about.
    pub(crate) fn view(&self) -> Option<&str> {
        match &self.claim {
            Claim::View { path, .. } => Some(path),
            Claim::Output { .. } => None,
        }
    }

    fn refuse(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(cause).at(format_args!("--check {}", quoted(&self.text)))
    }

    /// Refuses a statement about something that the model or the run does not have.
    pub(crate) fn fits(&self, top: Part<'_>, until: Time) -> Result<()> {
        let dates = [*self.dates.start(), *self.dates.end()];
        if let Some(date) = dates.into_iter().find(|&date| date > until && !date.is_never()) {
            return Err(self.refuse(format_args!("the run ends at {until}, before date {date}")));
        }
        match &self.claim {
            Claim::View { path, .. } => {
                View::new(path).and_then(|view| view.check(top)).map_err(|error| self.refuse(error))
            }
            Claim::Output { port, .. } => {
                let ports = top.description().outputs;
                let mut known = ports.iter().map(|port| port.name);
                let refusal = names::unknown("output port", port, known.clone());
                known.any(|name| name == port).then_some(()).ok_or_else(|| self.refuse(refusal))
            }
        }
    }

    pub(super) fn decide<'a>(
        &self,
        exploration: &'a Exploration<Emitted>,
    ) -> Result<(Verdict, Option<Blame<'a>>)> {
        let doubts = Doubts::default();
        let property = self.property(&doubts).during(self.dates.clone());
        let property = if self.negated { !property } else { property };
        let verdict = exploration.check(&property).map_err(|error| self.refuse(error))?;
        if let Some(cause) = doubts.refusal.get() {
            return Err(self.refuse(cause));
        }
        if doubts.saw_text.get() && !doubts.saw_equal.get() {
            let text = quoted(&self.text);
            tell(
                "note",
                format_args!("the value in {text} comes up at no date; is it spelled right?"),
            );
        }
        let Some(blame) = exploration.blame(&property).map_err(|error| self.refuse(error))? else {
            return Ok((verdict, None));
        };
        // Of all pairs of witnesses, this one differs in the causes alone.
        let midpoints = exploration.measurements().iter().map(Measurement::midpoint).collect();
        let (holds, fails) = match blame.holds_at_midpoints {
            true => (midpoints, blame.witness.clone()),
            false => (blame.witness.clone(), midpoints),
        };
        Ok((Verdict::Sometimes { holds, fails }, Some(blame)))
    }

    fn property<'a>(&'a self, doubts: &'a Doubts) -> Property<'a, Emitted> {
        match &self.claim {
            Claim::View { path, ever: true, test } => {
                Property::ever(path, |v| test.passes(v, doubts))
            }
            Claim::View { path, test, .. } => {
                Property::throughout(path, |v| test.passes(v, doubts))
            }
            Claim::Output { port, field } => Property::emits(move |output: &Emitted| {
                let passes = |(name, test): &(String, Test)| {
                    let found = output.fields().find(|(known, _)| *known == name);
                    if found.is_none() {
                        let known = output.names.iter().map(String::as_str);
                        doubts.refusal.get_or_init(|| names::unknown("field", name, known));
                    }
                    found.is_some_and(|(_, value)| test.passes(value, doubts))
                };
                output.port == port && field.as_ref().is_none_or(passes)
            }),
        }
    }
}
