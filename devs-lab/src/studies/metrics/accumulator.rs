//! One statistic of the values so far.

use devs_runtime::Time;

use super::Bin;
use super::sketch::Sketch;
use crate::studies::expression::Statistic;

/// It takes either single values, or values that hold for a time. NaN is no value.
#[derive(Clone)]
pub(super) struct RunningStatistic {
    statistic: Statistic,
    is_timed: bool,
    /// The number of values, or their ticks.
    count: u64,
    /// The sum, or the statistic itself. For `sd`, the mean.
    value: f64,
    /// For `sd`: the total weight, and the weighted squares of the deviations.
    weight: f64,
    squares: f64,
    sketch: Option<Box<Sketch>>,
}

impl RunningStatistic {
    pub(super) fn new(statistic: Statistic, is_timed: bool) -> Self {
        let value = match statistic {
            Statistic::Min | Statistic::Max | Statistic::Last => f64::NAN,
            _ => 0.0,
        };
        Self { statistic, is_timed, count: 0, value, weight: 0.0, squares: 0.0, sketch: None }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, value: f64) {
        if !value.is_nan() {
            self.count += 1;
            match self.statistic {
                Statistic::Mean | Statistic::Sum | Statistic::Count => self.value += value,
                _ => self.weigh(value, 1.0),
            }
        }
    }

    #[inline]
    pub(super) fn hold(&mut self, value: f64, span: Time) {
        if value.is_nan() || span == Time::ZERO {
            return;
        }
        if !matches!(self.statistic, Statistic::Mean) {
            return self.weigh(value, span.ticks() as f64);
        }
        self.count += span.ticks();
        // As a running mean, a constant stays exactly that constant. `Summaries` does the same.
        let share = span.ticks() as f64 / self.count as f64;
        self.value += if self.value.is_finite() { (value - self.value) * share } else { value };
    }

    /// Takes the value with which a series ends, and which holds for no time.
    pub(super) fn end_with(&mut self, value: f64) {
        match self.statistic {
            Statistic::Last => self.value = value,
            Statistic::Min | Statistic::Max => self.weigh(value, 0.0),
            _ => {}
        }
    }

    #[inline(never)]
    fn weigh(&mut self, value: f64, weight: f64) {
        match self.statistic {
            Statistic::Min => self.value = self.value.min(value),
            Statistic::Max => self.value = self.value.max(value),
            Statistic::Quantile(_) => self.sketch.get_or_insert_default().add(value, weight),
            Statistic::Sd => {
                let deviation = value - self.value;
                self.weight += weight;
                self.value += deviation * (weight / self.weight);
                self.squares += weight * deviation * (value - self.value);
            }
            _ => self.value = value,
        }
    }

    /// The values of a quantile.
    pub(super) fn bins(&self) -> Vec<Bin> {
        self.sketch.as_ref().map_or_else(Vec::new, |sketch| sketch.bins())
    }

    pub(super) fn result(&self) -> f64 {
        match (self.statistic, self.is_timed) {
            (Statistic::Mean, true) if self.count == 0 => f64::NAN,
            (Statistic::Mean, false) => self.value / self.count as f64,
            (Statistic::Count, _) => self.count as f64,
            (Statistic::Sd, true) => (self.squares / self.weight).sqrt(),
            (Statistic::Sd, false) if self.count < 2 => f64::NAN,
            (Statistic::Sd, false) => (self.squares / (self.weight - 1.0)).sqrt(),
            (Statistic::Quantile(level), is_timed) => match &self.sketch {
                Some(sketch) if is_timed => sketch.over_time(level),
                Some(sketch) => sketch.of_values(level),
                None => f64::NAN,
            },
            _ => self.value,
        }
    }
}

/// How many members that have gone wait for their turn.
const MOST_WAITING: usize = 65_536;

/// A statistic over members. They count in the order in which they came, so that the order in which
/// they leave does not change the rounding.
#[derive(Clone)]
pub(super) struct AcrossMembers {
    earlier: RunningStatistic,
    waiting: Vec<(u64, f64)>,
}

impl AcrossMembers {
    pub(super) fn new(statistic: Statistic) -> Self {
        Self { earlier: RunningStatistic::new(statistic, false), waiting: Vec::new() }
    }

    pub(super) fn add(&mut self, order: u64, value: f64) {
        self.waiting.push((order, value));
        if self.waiting.len() == MOST_WAITING {
            self.result();
        }
    }

    pub(super) fn result(&mut self) -> f64 {
        self.waiting.sort_by_key(|(order, _)| *order);
        self.waiting.drain(..).for_each(|(_, value)| self.earlier.add(value));
        self.earlier.result()
    }
}
