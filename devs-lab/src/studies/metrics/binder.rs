//! Resolving the words of metrics against a model.

use devs_runtime::Time;
use devs_runtime::inspect::Part;
use devs_runtime::view::View;

use super::inside::Inside;
use super::plan::{Measure, MeasureSource, SignalPlan};
use super::{odd_names, parameter_named};
use crate::error::{Error, Result};
use crate::formats::data::parameters::Parameters;
use crate::formats::names::{self, quoted};
use crate::studies::expression::paths;
use crate::studies::expression::{Call, Expression, Formula, Grouping, Statistic, Vocabulary};
use crate::studies::plan::Entry;

/// How often one metric may name others, through any number of them.
const MOST_MENTIONS: usize = 32;

/// The vocabulary outside a statistic, and all that the metrics need so far.
#[derive(Clone)]
pub(super) struct Binder<'a> {
    pub(super) top: Part<'a>,
    known: &'a Parameters,
    pub(super) entries: &'a [Entry<String>],
    pub(super) every: Option<Time>,
    pub(super) parameters: Vec<String>,
    pub(super) views: Vec<View>,
    /// Each with the first metric that needs it.
    pub(super) measures: Vec<(Measure, usize)>,
    /// Of the metric at hand: the metrics that are being expanded, its groups, and its measures.
    pub(super) within: Vec<usize>,
    mentions: usize,
    groups: Vec<Grouping>,
    used: Vec<usize>,
}

pub(super) fn place_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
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

    pub(super) fn parameter(&mut self, word: &str) -> Option<Formula> {
        let name = parameter_named(word, self.known)?;
        Some(Formula::Parameter(place_in(&mut self.parameters, name)))
    }

    pub(super) fn nearest_parameter(&self, word: &str) -> Option<String> {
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

pub(super) fn is_total(statistic: Statistic) -> bool {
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
