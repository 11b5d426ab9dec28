//! Resolving the words inside a statistic.

use devs_runtime::Time;
use devs_runtime::view::View;

use super::binder::{Binder, is_total, place_in};
use super::groups::{GroupBy, Intervals};
use super::plan::{FilteredFormula, PortPlan, SignalInput, SignalPlan};
use crate::error::{Error, Result};
use crate::formats::names::{self, quoted};
use crate::studies::expression::paths::{self, PortPath};
use crate::studies::expression::{Call, Expression, Formula, Grouping, Statistic, Vocabulary};

/// The vocabulary inside a statistic, which is of one port or of observations.
pub(super) struct Inside<'b, 'a> {
    pub(super) binder: &'b mut Binder<'a>,
    /// Whether the values before the end matter.
    pub(super) is_timed: bool,
    pub(super) port: Option<PortPlan>,
    pub(super) signal: SignalPlan,
    /// Whether the word at hand is the whole argument of a statistic that needs a number.
    pub(super) bare: bool,
}

const MIXED: &str =
    "a statistic is of one port's messages, or of observations; take two statistics";

impl Inside<'_, '_> {
    pub(super) fn term(&mut self, call: &Call) -> Result<FilteredFormula> {
        let is_count = call.statistic == Statistic::Count;
        let word = if let Expression::Word(word) = &call.argument { word.as_str() } else { "" };
        let value = match paths::port(word, self.binder.top) {
            // Each message counts, whatever it carries.
            Some(port) if is_count && port.field.is_none() => self.field(&port, "")?,
            _ => {
                self.bare = !is_count && !word.is_empty();
                Formula::new(&call.argument, self)?
            }
        };
        self.bare = false;
        let filter = call.filter.as_ref().map(|filter| Formula::new(filter, self)).transpose()?;
        Ok(FilteredFormula { value, filter })
    }

    pub(super) fn group(&mut self, Grouping { key, width, period }: &Grouping) -> Result<GroupBy> {
        let period = period.map(Time::from_secs_f64);
        let intervals = width.map(|width| Intervals { width: Time::from_secs_f64(width), period });
        let has_members = self.signal.members.is_some()
            || self.port.as_ref().is_some_and(|port| port.senders.is_some());
        match (key, intervals, &mut self.port) {
            (Expression::Word(word), None, _) if word == "member" => match has_members {
                true => Ok(GroupBy::Member),
                false => Err(Error::input("`by member` needs a path with `[*]`")),
            },
            (Expression::Word(word), None, _) if word == "time" => {
                Err(Error::input("give the length of the intervals, as in `by time every 60`"))
            }
            (Expression::Word(word), Some(intervals), None) if word == "time" => {
                Ok(GroupBy::Date(intervals))
            }
            (Expression::Word(word), _, Some(port)) if word == "time" => Ok(GroupBy::Value(
                Formula::Input(place_in(&mut port.fields, String::new())),
                intervals,
            )),
            _ => Ok(GroupBy::Value(Formula::new(key, self)?, intervals)),
        }
    }

    fn field(&mut self, found: &PortPath, field: &str) -> Result<Formula> {
        found.check_field(field)?;
        let PortPath { senders, name, position, .. } = found;
        let new =
            || PortPlan { senders: senders.clone(), name, position: *position, fields: Vec::new() };
        let port = self.port.get_or_insert_with(new);
        if (&port.senders, port.name) != (senders, name) || !self.signal.inputs.is_empty() {
            return Err(Error::input(MIXED));
        }
        Ok(Formula::Input(place_in(&mut port.fields, field.to_owned())))
    }

    fn input(&mut self, input: SignalInput) -> Result<Formula> {
        match self.port {
            Some(_) => Err(Error::input(MIXED)),
            None => Ok(Formula::Input(place_in(&mut self.signal.inputs, input))),
        }
    }

    fn observation(&mut self, view: View, field: String) -> Result<Formula> {
        paths::check_field(&view, &field, self.bare, self.binder.top)?;
        let members = paths::members(&view);
        if let (Some(ours), Some(theirs)) = (&members, &self.signal.members)
            && ours != theirs
        {
            return Err(Error::input(format_args!(
                "`{theirs}` and `{ours}` are not the same members; put one of them in `sum(..)`"
            )));
        }
        let of_member = members.is_some();
        self.signal.members = self.signal.members.take().or(members);
        let view = match self.is_timed {
            true => self.binder.every.into_iter().fold(view.on_change(), View::every),
            false => view,
        };
        let view = place_in(&mut self.binder.views, view.at_finish());
        self.input(SignalInput::Observation { view, field, of_member })
    }
}

impl Vocabulary for Inside<'_, '_> {
    fn word(&mut self, word: &str) -> Result<Option<Formula>> {
        let top = self.binder.top;
        // An inner model may have an observation and a port of one name.
        let formula = match (paths::port(word, top), paths::observation(word, top)) {
            (Some(port), observation) if port.senders.is_none() || observation.is_err() => {
                self.field(&port, port.field.as_deref().unwrap_or("value"))?
            }
            (_, Ok((view, field))) => self.observation(view, field)?,
            _ => return Ok(self.binder.parameter(word)),
        };
        Ok(Some(formula))
    }

    fn unknown(&self, word: &str) -> Error {
        let (top, first) = (self.binder.top, word.split(['.', '[']).next().unwrap_or(word));
        if self.binder.entries.iter().any(|entry| entry.name == word)
            && self.binder.entries[self.binder.within[0]].name != word
        {
            return Error::input(format_args!(
                "the metric {} is known only when the run is over",
                quoted(word)
            ));
        }
        if let Some(port) = self.port.as_ref().filter(|_| first == word) {
            let near = self.binder.nearest_parameter(word);
            let meant = near.unwrap_or_else(|| format!("{}.{word}", port.name));
            return Error::input(format_args!(
                "there is no port or parameter {}; did you mean {}?",
                quoted(word),
                quoted(&meant)
            ));
        }
        // The ports of the innermost model that the word does name.
        let cuts = word.rmatch_indices('.').map(|(dot, _)| (&word[..dot], &word[dot + 1..]));
        let (ports, rest) = cuts
            .take(32)
            .chain([("", word)])
            .find_map(|(owner, rest)| Some((paths::outputs(owner, top)?, rest)))
            .unwrap_or_default();
        let (ports, name) =
            (ports.iter().map(|port| port.name), rest.split('.').next().unwrap_or(rest));
        match (paths::observation(word, top), self.binder.nearest_parameter(word)) {
            _ if names::nearest(name, ports.clone()).is_some() => {
                Error::input(names::unknown("output port", name, ports))
            }
            (_, Some(near)) if first == word && !self.bare => {
                Error::input(names::unknown("parameter", word, [near.as_str()].into_iter()))
            }
            (Err(error), _) => error,
            _ => Error::input(names::unknown("output port", name, ports)),
        }
    }

    fn call(&mut self, call: &Call) -> Result<Formula> {
        if !is_total(call.statistic) {
            return Err(Error::input(
                "within a statistic's arithmetic, only `sum` and `count` over members can stand",
            ));
        }
        let mut inner =
            Inside { binder: self.binder, port: None, signal: SignalPlan::default(), ..*self };
        let term = inner.term(call)?;
        if inner.port.is_some() || inner.signal.inputs.is_empty() {
            return Err(Error::input("an output port takes one statistic, not two"));
        }
        let signal = inner.signal;
        self.input(SignalInput::Total {
            is_count: call.statistic == Statistic::Count,
            term,
            signal,
        })
    }
}
