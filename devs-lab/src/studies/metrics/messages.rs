//! A statistic over the messages of a port.

use devs_runtime::{DynMessage, Time, Value};

use super::Setting;
use super::accumulator::RunningStatistic;
use super::groups::{GroupBy, Grouped, Label};
use super::plan::{Measure, PortPlan};
use super::shortcut::Shortcut;
use crate::formats::data::OutputRow;
use crate::formats::names;
use crate::studies::expression::{Doubts, Operand, Scope, Statistic, field};

pub(super) struct MessageCounter<'a> {
    measure: &'a Measure,
    pub(super) port: &'a PortPlan,
    /// Where each input is, in rows like the last.
    places: Vec<ColumnPlace<'a>>,
    shortcut: Option<Shortcut<'a>>,
    /// The layout of rows for which `places` holds.
    layout: u64,
    is_count: bool,
    totals: Grouped<RunningStatistic>,
    key: Vec<Label>,
    pub(super) doubts: Doubts,
}

#[derive(Clone, Copy)]
enum ColumnPlace<'a> {
    /// With the way to the field within it.
    Column(usize, &'a str),
    Date,
    Nowhere,
}

impl<'a> MessageCounter<'a> {
    pub(super) fn new(measure: &'a Measure, port: &'a PortPlan, setting: &Setting) -> Self {
        Self {
            measure,
            port,
            places: vec![ColumnPlace::Date; port.fields.len()],
            shortcut: Shortcut::new(measure, port, setting),
            layout: 0,
            is_count: measure.statistic == Statistic::Count,
            totals: Grouped::new(RunningStatistic::new(measure.statistic, false)),
            key: Vec::new(),
            doubts: Doubts::default(),
        }
    }

    /// Whether it only counts the messages.
    pub(super) fn is_tally(&self) -> bool {
        let Measure { term, groups, .. } = self.measure;
        self.is_count && self.port.fields == [""] && term.is_plain() && groups.is_empty()
    }

    pub(super) fn is_by_member(&self) -> bool {
        self.measure.groups.contains(&GroupBy::Member)
    }

    pub(super) fn reads_fields(&self) -> bool {
        self.port.fields.iter().any(|name| !name.is_empty())
    }

    #[cold]
    fn lay_out(&mut self, names: &[String]) {
        let place = |name: &'a String| {
            let within = |(column, outer): (usize, &String)| {
                Some(ColumnPlace::Column(column, name.strip_prefix(outer)?.strip_prefix('.')?))
            };
            let whole =
                names.iter().position(|known| known == name).map(|at| ColumnPlace::Column(at, ""));
            let date = (name.is_empty() || name == "time").then_some(ColumnPlace::Date);
            // The elements of a plain payload are under `value`.
            let element = || {
                let column =
                    names.iter().position(|known| known.strip_prefix("value.") == Some(name));
                let whole = (names == ["value"]).then_some(ColumnPlace::Column(0, name));
                let is_index = name.starts_with(|first: char| first.is_ascii_digit());
                column.map(|at| ColumnPlace::Column(at, "")).or(whole.filter(|_| is_index))
            };
            whole.or(date).or_else(|| names.iter().enumerate().find_map(within)).or_else(element)
        };
        self.places = self
            .port
            .fields
            .iter()
            .map(|name| place(name).unwrap_or(ColumnPlace::Nowhere))
            .collect();
    }

    /// Takes a message if there is a short way to.
    #[inline(always)]
    pub(super) fn add_quickly(
        &mut self,
        date: Time,
        message: DynMessage<'_>,
        setting: &Setting,
    ) -> bool {
        let Self { shortcut, totals, .. } = self;
        shortcut.as_mut().is_some_and(|it| it.add(date, message, totals, setting.warmup))
    }

    pub(super) fn into_totals(mut self) -> Grouped<RunningStatistic> {
        self.shortcut.iter_mut().for_each(|shortcut| shortcut.close(&mut self.totals));
        self.totals
    }

    /// Takes a message, and tells whether all is well. If not, `doubts` has the cause. `layout`
    /// changes whenever the names of the row do.
    pub(super) fn add(
        &mut self,
        (date, sender): (Time, Label),
        (row, layout): (&OutputRow<'_>, u64),
        setting: &Setting,
    ) -> bool {
        self.shortcut.iter_mut().for_each(|shortcut| shortcut.close(&mut self.totals));
        if std::mem::replace(&mut self.layout, layout) != layout {
            self.lay_out(row.names);
        }
        let Self { measure, places, doubts, key, totals, .. } = self;
        let inputs = |input: usize| match places[input] {
            ColumnPlace::Column(column, "") => Some((&row.values[column]).into()),
            // A list may be shorter, and an enum of another variant.
            ColumnPlace::Column(column, inner) => {
                doubts.look_for(&row.values[column], inner);
                match (field(&row.values[column], inner), &row.values[column]) {
                    (None, Value::List(_) | Value::Record(_) | Value::Text(_)) => {
                        Some(Operand::None)
                    }
                    (found, _) => found.map(Operand::from),
                }
            }
            ColumnPlace::Date => Some(Operand::Time(date)),
            ColumnPlace::Nowhere => None,
        };
        let scope = Scope { inputs: &inputs, parameters: &setting.parameters, doubts };
        let value = measure.term.value(&scope);
        let number = match value.number() {
            _ if self.is_count => {
                if value.counts() {
                    1.0
                } else {
                    f64::NAN
                }
            }
            Some(number) => number,
            None => {
                let name = self.port.fields.first().filter(|_| measure.term.filter.is_none());
                doubts.refuse(|| {
                    name.map_or("the value is no number".into(), |name| {
                        format!("`{name}` is no number")
                    })
                });
                f64::NAN
            }
        };
        setting.texts.key(&measure.groups, || sender, &scope, key);
        if let Some(input) = doubts.lacking.take() {
            let known = row.names.iter().map(String::as_str).chain(["time"]);
            doubts.refuse(|| names::unknown("field", &self.port.fields[input], known));
        }
        if date >= setting.warmup {
            totals.all.add(number);
            if !key.is_empty() {
                let make = || RunningStatistic::new(measure.statistic, false);
                totals.update(key, make, doubts, |group| group.add(number));
            }
        }
        doubts.refusal().is_none()
    }
}
