//! The groups of a metric with `by`.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap};

use devs_runtime::{Time, Value};

use crate::studies::expression::{Doubts, Expression, Formula, Grouping, Operand, Scope};

const MOST_GROUPS: usize = 100_000;

/// The columns that tables of groups have of their own.
const TAKEN: [&str; 11] = [
    "scenario", "replica", "baseline", "metric", "value", "runs", "mean", "sd", "low", "high",
    "clear",
];

/// One thing that a metric is grouped by, as tables and charts show it.
#[derive(Clone, Debug)]
pub(crate) struct GroupColumn {
    pub(crate) heading: String,
    /// Of its intervals, if it has any.
    pub(crate) width: Option<f64>,
    pub(crate) is_time: bool,
    pub(crate) repeats: bool,
}

impl GroupColumn {
    /// No two have the same heading.
    pub(super) fn all(groups: &[Grouping]) -> Vec<Self> {
        let mut all = Vec::<Self>::new();
        for (nth, Grouping { key, width, period }) in (1..).zip(groups) {
            let word = if let Expression::Word(word) = key { word.as_str() } else { "" };
            let heading = match word {
                "" => format!("group {nth}"),
                _ if all.iter().any(|other| other.heading == word) => format!("{word} {nth}"),
                _ if TAKEN.contains(&word) => format!("group.{word}"),
                _ => word.to_owned(),
            };
            let is_time = word == "time" || word.ends_with(".time");
            all.push(Self { heading, width: *width, is_time, repeats: period.is_some() });
        }
        all
    }
}

/// One thing to group by.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum GroupBy {
    Member,
    /// Of a value that holds for a time.
    Date(Intervals),
    Value(Formula, Option<Intervals>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Intervals {
    pub(super) width: Time,
    pub(super) period: Option<Time>,
}

impl Intervals {
    /// The start of the interval that holds `ticks`, and how many ticks of it are left.
    pub(super) fn locate(self, ticks: i128) -> (Label, u64) {
        let period = self.period.map(|period| i128::from(period.ticks()));
        let ticks = period.map_or(ticks, |period| ticks.rem_euclid(period));
        let width = i128::from(self.width.ticks());
        let start = ticks - ticks.rem_euclid(width);
        let end = period.map_or(start + width, |period| period.min(start + width));
        (Label::Ticks(start), (end - ticks) as u64)
    }
}

/// A group's value for one [`GroupBy`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Label {
    None,
    Bool(bool),
    Int(i128),
    Float(u64),
    Ticks(i128),
    Text(usize),
}

/// The texts of one run's labels.
#[derive(Default)]
pub(super) struct Texts(RefCell<(HashMap<String, usize>, Vec<String>)>);

impl Texts {
    pub(super) fn label(&self, text: &str) -> Label {
        let (numbers, texts) = &mut *self.0.borrow_mut();
        Label::Text(numbers.get(text).copied().unwrap_or_else(|| {
            numbers.insert(text.into(), texts.len());
            texts.push(text.into());
            texts.len() - 1
        }))
    }

    pub(super) fn value(&self, label: Label) -> Value {
        match label {
            Label::None => Value::Empty,
            Label::Bool(flag) => Value::Bool(flag),
            Label::Int(number) => Value::Int(number),
            Label::Float(bits) => Value::Float(f64::from_bits(bits)),
            Label::Ticks(ticks) => match ticks.try_into() {
                Ok(ticks) => Value::Time(Time::from_ticks(ticks)),
                Err(_) => Value::Float(ticks as f64 / 1e9),
            },
            Label::Text(number) => Value::Text(self.0.borrow().1[number].clone()),
        }
    }

    /// Writes the labels of a value into `key`. That of a `Date` is left to the caller.
    pub(super) fn key<'a>(
        &self,
        groups: &'a [GroupBy],
        member: impl Fn() -> Label,
        scope: &Scope<'a, '_>,
        key: &mut Vec<Label>,
    ) {
        key.clear();
        key.extend(groups.iter().map(|group| match group {
            GroupBy::Member => member(),
            GroupBy::Date(_) => Label::None,
            GroupBy::Value(formula, intervals) => match (formula.value(scope), intervals) {
                (value, _) if value.is_missing() => Label::None,
                (Operand::Time(time), Some(all)) if !time.is_never() => {
                    all.locate(time.ticks().into()).0
                }
                (value, Some(all)) if let Some(number) = value.number() => {
                    match number.abs() < 1e20 {
                        true => all.locate((number * 1e9).round() as i128).0,
                        false => Label::Float(number.to_bits()),
                    }
                }
                (Operand::Bool(flag), None) => Label::Bool(flag),
                (Operand::Int(number), None) => Label::Int(number),
                (Operand::Float(number), None) => Label::Float((number + 0.0).to_bits()),
                (Operand::Time(time), None) => Label::Ticks(time.ticks().into()),
                (Operand::Text(text), None) => self.label(text),
                _ => {
                    scope.doubts.refuse(|| "`by` takes a plain value, and `every` a number".into());
                    Label::None
                }
            },
        }));
    }
}

/// Numbers by size, and texts by the alphabet with `a[9]` before `a[10]`.
pub(crate) fn order(left: &[Value], right: &[Value]) -> Ordering {
    fn runs(text: &str) -> impl Iterator<Item = (usize, &[u8])> {
        let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        runs.map(|run| (run.len(), run))
    }
    let mut each = left.iter().zip(right).map(|pair| match pair {
        (Value::Text(left), Value::Text(right)) => runs(left).cmp(runs(right)),
        (left, right) => {
            let rank = |value: &Value| value.as_f64().unwrap_or(f64::INFINITY);
            let is_text = |value: &Value| matches!(value, Value::Text(_));
            is_text(left).cmp(&is_text(right)).then(rank(left).total_cmp(&rank(right)))
        }
    });
    each.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

/// Something for all values together, and for each group.
#[derive(Clone)]
pub(super) struct Grouped<T> {
    pub(super) all: T,
    pub(super) groups: BTreeMap<Box<[Label]>, T>,
}

impl<T> Grouped<T> {
    pub(super) fn new(all: T) -> Self {
        Self { all, groups: BTreeMap::new() }
    }

    /// Changes the group `key`, which is made if need be, and tells whether there was room for it.
    pub(super) fn update(
        &mut self,
        key: &[Label],
        make: impl FnOnce() -> T,
        doubts: &Doubts,
        change: impl FnOnce(&mut T),
    ) -> bool {
        if let Some(group) = self.groups.get_mut(key) {
            change(group);
        } else if self.groups.len() < MOST_GROUPS {
            change(self.groups.entry(key.into()).or_insert_with(make));
        } else {
            doubts
                .refuse(|| format!("there are over {MOST_GROUPS} groups; join some with `every`"));
            return false;
        }
        true
    }

    pub(super) fn map<U>(self, mut change: impl FnMut(T) -> U) -> Grouped<U> {
        let groups = self.groups.into_iter().map(|(key, group)| (key, change(group))).collect();
        Grouped { groups, all: change(self.all) }
    }
}
