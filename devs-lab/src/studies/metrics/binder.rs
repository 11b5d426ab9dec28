//! Resolving the words of metrics against a model.

use devs_runtime::Time;
use devs_runtime::inspect::Part;
use devs_runtime::view::View;

use super::groups::{GroupBy, Intervals};
use super::odd_names;
use super::plan::{Measure, MeasureSource, PortPlan, SignalInput, SignalPlan, Term};
use crate::error::{Error, Result};
use crate::formats::data::parameters::Parameters;
use crate::formats::names::{self, quoted};
use crate::studies::expression::paths::{self, PortPath};
use crate::studies::expression::{Call, Expression, Formula, Grouping, Statistic, Vocabulary};
use crate::studies::plan::Entry;

/// How often one metric may name others, through any number of them.
const MOST_MENTIONS: usize = 32;

/// The words of a run's own that are used as parameters are.
pub(super) const DATES: [&str; 2] = ["until", "warmup"];

/// The vocabulary outside a statistic, and all that the metrics need so far.
#[derive(Clone)]
pub(super) struct Binder<'a> {
    pub(super) top: Part<'a>,
    known: &'a Parameters,
    entries: &'a [Entry<String>],
    every: Option<Time>,
    pub(super) parameters: Vec<String>,
    pub(super) views: Vec<View>,
    /// Each with the first metric that needs it.
    pub(super) measures: Vec<(Measure, usize)>,
    /// Of the metric at hand: the metrics that are being expanded, its groups, and its measures.
    within: Vec<usize>,
    mentions: usize,
    groups: Vec<Grouping>,
    used: Vec<usize>,
}

fn place_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

impl<'a> Binder<'a> {
    pub(super) fn new(
        top: Part<'a>,
        known: &'a Parameters,
        entries: &'a [Entry<String>],
        every: Option<Time>,
    ) -> Self {
        Self {
            top,
            known,
            entries,
            every,
            parameters: Vec::new(),
            views: Vec::new(),
            measures: Vec::new(),
            within: Vec::new(),
            mentions: 0,
            groups: Vec::new(),
            used: Vec::new(),
        }
    }

    /// The formula of one entry, the measures that are its inputs, and its groups.
    pub(super) fn metric(
        &mut self,
        position: usize,
    ) -> Result<(Formula, Vec<usize>, Vec<Grouping>)> {
        (self.within, self.mentions) = (vec![position], 0);
        let (expression, groups) = odd_names::parse(&self.entries[position].value, self)?;
        self.groups = groups;
        let formula = Formula::new(&expression, self)?;
        if self.used.is_empty() && !self.groups.is_empty() {
            return Err(Error::input("`by` needs a statistic, such as `mean(..)`"));
        }
        Ok((formula, std::mem::take(&mut self.used), std::mem::take(&mut self.groups)))
    }

    /// Whether `expression` could be resolved. Nothing is kept of the attempt.
    pub(super) fn accepts(&self, expression: &Expression) -> bool {
        Formula::new(expression, &mut self.clone()).is_ok()
    }

    fn parameter(&mut self, word: &str) -> Option<Formula> {
        let name = paths::dotted(word);
        // Not as loosely as in a plan's keys, since the variant `Vip` is not the parameter `vip`.
        let is_known = self.known.find(&name).is_some_and(|(own, _)| own == name);
        (is_known || DATES.contains(&word))
            .then(|| Formula::Parameter(place_in(&mut self.parameters, name)))
    }

    fn nearest_parameter(&self, word: &str) -> Option<String> {
        let all = self.known.list();
        names::nearest(word, all.iter().map(|(name, _)| name.as_str())).map(str::to_owned)
    }

    fn measure(&mut self, call: &Call) -> Result<Measure> {
        let (across, call) = match &call.argument {
            Expression::Call(inner) if call.filter.is_none() && !is_total(inner.statistic) => {
                (Some(call.statistic), &**inner)
            }
            _ => (None, call),
        };
        let (groupings, statistic) = (self.groups.clone(), call.statistic);
        let is_timed = !groupings.is_empty() || statistic != Statistic::Last;
        let mut inside = Inside {
            binder: self,
            is_timed,
            port: None,
            signal: SignalPlan::default(),
            bare: false,
        };
        let term = inside.term(call)?;
        let groups = groupings.iter().map(|each| inside.group(each)).collect::<Result<Vec<_>>>()?;
        let source = match (inside.port, inside.signal) {
            (Some(_), _) if across.is_some() => {
                return Err(Error::input("an output port takes one statistic, not two"));
            }
            (Some(port), _) => MeasureSource::Messages(port),
            (None, signal) if signal.inputs.is_empty() => {
                return Err(Error::input("a statistic needs an output port or an observation"));
            }
            (None, _) if is_total(statistic) => {
                return Err(Error::input(
                    "an observation takes `mean`, `min`, `max`, `last`, `sd` or a quantile; for its \
                     total over members, write `mean(sum(..))` or `last(sum(..))`",
                ));
            }
            (None, signal) => MeasureSource::Observations(
                signal,
                across.or(match statistic {
                    Statistic::Min | Statistic::Max => Some(statistic),
                    Statistic::Mean | Statistic::Last => Some(Statistic::Mean),
                    _ => None,
                }),
            ),
        };
        Ok(Measure { statistic, term, groups, source })
    }
}

fn is_total(statistic: Statistic) -> bool {
    matches!(statistic, Statistic::Sum | Statistic::Count)
}

impl Vocabulary for Binder<'_> {
    fn word(&mut self, word: &str) -> Result<Option<Formula>> {
        let other = self.entries.iter().position(|entry| entry.name == word);
        let (None, Some(other)) = (self.parameter(word), other) else {
            return Ok(self.parameter(word));
        };
        self.mentions += 1;
        if self.within.contains(&other) && self.within.len() == 1 {
            return Ok(None);
        } else if self.within.contains(&other) {
            return Err(Error::input(format_args!("{} is defined through itself", quoted(word))));
        } else if self.mentions > MOST_MENTIONS {
            return Err(Error::input(format_args!(
                "it names other metrics over {MOST_MENTIONS} times"
            )));
        }
        self.within.push(other);
        let formula = odd_names::parse(&self.entries[other].value, self)
            .and_then(|(expression, _)| Formula::new(&expression, self));
        self.within.pop();
        formula.map(Some).map_err(|error| error.at(quoted(word)))
    }

    fn unknown(&self, word: &str) -> Error {
        if paths::port(word, self.top).is_some() || paths::observation(word, self.top).is_ok() {
            let cause = "is not a metric such as `mean(clerk.waiting)`; put it in a statistic";
            return Error::input(format_args!("{} {cause}", quoted(word)));
        }
        let (parameters, own) = (self.known.list(), self.within[0]);
        let metrics = self.entries.iter().enumerate().filter(|(position, _)| *position != own);
        let known = parameters.iter().map(|(name, _)| name).chain(metrics.map(|(_, it)| &it.name));
        Error::input(names::unknown("parameter or metric", word, known.map(String::as_str)))
    }

    fn call(&mut self, call: &Call) -> Result<Formula> {
        let measure = self.measure(call)?;
        let known = self.measures.iter().position(|(known, _)| *known == measure);
        let number = known.unwrap_or(self.measures.len());
        self.measures.extend(known.is_none().then_some((measure, self.within[0])));
        self.used.push(number);
        Ok(Formula::Input(number))
    }
}

/// The vocabulary inside a statistic, which is of one port or of observations.
struct Inside<'b, 'a> {
    binder: &'b mut Binder<'a>,
    /// Whether the values before the end matter.
    is_timed: bool,
    port: Option<PortPlan>,
    signal: SignalPlan,
    /// Whether the word at hand is the whole argument of a statistic that needs a number.
    bare: bool,
}

const MIXED: &str =
    "a statistic is of one port's messages, or of observations; take two statistics";

impl Inside<'_, '_> {
    fn term(&mut self, call: &Call) -> Result<Term> {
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
        Ok(Term { value, filter })
    }

    fn group(&mut self, Grouping { key, width, period }: &Grouping) -> Result<GroupBy> {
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
