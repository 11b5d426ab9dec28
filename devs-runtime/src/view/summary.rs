//! Statistics of samples, in constant memory.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use std::collections::HashMap;

use super::Sample;
use crate::{Time, Value};

/// Keeps a [`Summary`] for each path that it is given samples of.
///
/// A value holds from its sample until the next, so the mean of an on-change view is exact unless it
/// [may miss changes](super::View::may_miss_changes). Each field of a struct is summarised on its
/// own, as `tank.state.level`. What is no number, NaN included, counts for nothing while it holds.
///
/// With the oven of [`Simulation`](crate::Simulation):
///
/// ```
#[doc = include_str!("../simulation/oven.txt")]
/// let mut sim = Simulation::new(Oven::default());
/// sim.inject(Time::ZERO, OvenInput::Bake(Time::mins(20)))?;
///
/// let mut summaries = devs::view::Summaries::new();
/// let mut views = Views::new([View::new("trays")?], |sample| Ok(summaries.record(sample)));
/// sim.watched(&mut views).run_until(Time::mins(80))?;
/// assert_eq!(summaries.at(sim.now())[0].mean, Some(0.75));
/// # Ok::<(), devs::BoxError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Summaries {
    warmup: Time,
    series: Vec<(String, RunningSummary)>,
    positions: HashMap<String, usize>,
    /// By view and by series, where the last plain sample went. It saves looking up the path.
    hints: Vec<Vec<usize>>,
    /// For each path whose value is a struct, the series of its last fields.
    fields: HashMap<String, Vec<usize>>,
}

/// The statistics of one series, from the end of the warm-up to the end of the run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The path of the function, or of a field of its value.
    pub path: String,
    /// The time-weighted mean; `None` unless it was a number, a time or a boolean for some time.
    pub mean: Option<f64>,
    /// The least value.
    pub min: Option<f64>,
    /// The greatest value.
    pub max: Option<f64>,
    /// The last value.
    pub last: Value,
}

#[derive(Clone, Debug)]
pub(super) struct RunningSummary {
    pub(super) last: Value,
    /// The value that has held `since` then, or NaN if that is no number.
    pub(super) number: f64,
    since: Time,
    /// The ticks for which the value has been a number.
    weight: u64,
    /// NaN at first.
    mean: f64,
    /// The wrong way round until there has been a number.
    min: f64,
    max: f64,
}

impl Summaries {
    /// Summaries that count from date zero.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves out what comes before `date`. The value that holds at `date` counts.
    #[must_use]
    pub fn warmup(self, date: Time) -> Self {
        Self { warmup: date, ..self }
    }

    /// Takes in a sample. Those of one path must come by rising date.
    #[inline(always)]
    pub fn record(&mut self, sample: &Sample<'_>) {
        let hint = sample.series.and_then(|series| self.hints.get(sample.view)?.get(series));
        match (hint.and_then(|&position| self.series.get_mut(position)), sample.value.as_f64()) {
            (Some((path, series)), Some(number)) if path == sample.path => {
                series.hold_until(sample.date, self.warmup);
                match (&mut series.last, sample.value) {
                    (Value::Int(last), Value::Int(new)) => *last = *new,
                    (Value::Float(last), Value::Float(new)) => *last = *new,
                    (last, new) => last.clone_from(new),
                }
                series.number = number;
            }
            _ => self.record_by_path(sample),
        }
    }

    #[inline(never)]
    fn record_by_path(&mut self, sample: &Sample<'_>) {
        if matches!(sample.value, Value::List(_) | Value::Record(_)) {
            self.end_fields(sample);
            let mut fields = Vec::new();
            sample.value.for_each_leaf(|field, leaf| {
                fields.push(self.set(&format!("{}.{field}", sample.path), sample.date, leaf));
            });
            self.fields.insert(sample.path.to_owned(), fields);
        } else if *sample.value != Value::Empty || !self.end_fields(sample) {
            let position = self.set(sample.path, sample.date, sample.value);
            if let Some(series) = sample.series {
                self.hints.resize(self.hints.len().max(sample.view + 1), Vec::new());
                let hints = &mut self.hints[sample.view];
                hints.resize(hints.len().max(series + 1), usize::MAX);
                hints[series] = position;
            }
        }
    }

    /// Ends the fields that the last value at the sample's path had, and tells whether it had any.
    fn end_fields(&mut self, sample: &Sample<'_>) -> bool {
        let Some(fields) = self.fields.get(sample.path) else { return false };
        for &position in fields {
            let series = &mut self.series[position].1;
            series.hold_until(sample.date, self.warmup);
            (series.last, series.number) = (Value::Empty, f64::NAN);
        }
        true
    }

    fn set(&mut self, path: &str, date: Time, value: &Value) -> usize {
        let position = self.positions.get(path).copied().unwrap_or_else(|| {
            self.series.push((path.to_owned(), RunningSummary::new(date)));
            self.positions.insert(path.to_owned(), self.series.len() - 1);
            self.series.len() - 1
        });
        let series = &mut self.series[position].1;
        series.hold_until(date, self.warmup);
        series.last.clone_from(value);
        series.number = value.as_f64().unwrap_or(f64::NAN);
        position
    }

    /// The summaries of a run that ended at `end`, in the order in which their paths first came.
    #[must_use]
    pub fn at(&self, end: Time) -> Vec<Summary> {
        let all = self.series.iter().cloned();
        all.map(|(path, series)| series.close(path, end, self.warmup)).collect()
    }
}

impl RunningSummary {
    pub(super) fn new(since: Time) -> Self {
        let (number, mean, min, max) = (f64::NAN, f64::NAN, f64::INFINITY, f64::NEG_INFINITY);
        Self { last: Value::Empty, number, since, weight: 0, mean, min, max }
    }

    /// Counts `number` up to `date`.
    #[inline(always)]
    pub(super) fn hold_until(&mut self, date: Time, warmup: Time) {
        let (from, value) = (core::mem::replace(&mut self.since, date).max(warmup), self.number);
        if date <= from || value.is_nan() {
            return;
        }
        let held = date.ticks() - from.ticks();
        let weight = self.weight.wrapping_add(held);
        self.weight = weight;
        let share = match i64::try_from(weight) {
            // The same, in fewer instructions.
            Ok(weight) => held as i64 as f64 / weight as f64,
            Err(_) => {
                core::hint::cold_path();
                if date.is_never() { 1.0 } else { held as f64 / weight as f64 }
            }
        };
        // As a running mean, a constant stays exactly that constant.
        let mean = self.mean + (value - self.mean) * share;
        self.mean = if mean.is_nan() {
            core::hint::cold_path();
            if held == weight { value } else { self.mean + value }
        } else {
            mean
        };
        self.reach(value);
    }

    #[inline(always)]
    fn reach(&mut self, value: f64) {
        self.min = if value < self.min { value } else { self.min };
        self.max = if value > self.max { value } else { self.max };
    }

    pub(super) fn close(mut self, path: String, end: Time, warmup: Time) -> Summary {
        self.hold_until(end, warmup);
        if end >= warmup {
            self.reach(self.number);
        }
        let [min, max] = [self.min, self.max].map(|it| Some(it).filter(|_| self.min <= self.max));
        let mean = Some(self.mean).filter(|_| self.weight > 0);
        Summary { path, mean, min, max, last: self.last }
    }
}
