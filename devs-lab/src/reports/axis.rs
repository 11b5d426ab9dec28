//! The axes of charts.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

use super::page::shorten;
use crate::formats::data::TimeUnit;

const DAY: f64 = 86_400.0;

#[derive(Clone)]
pub(super) struct Axis {
    pub(super) title: String,
    pub(super) range: Range<f64>,
    /// If there are any, they stand at 0, 1, 2 and so on.
    categories: Vec<String>,
    whole: bool,
    /// The seconds in one unit, if it shows a clock.
    clock: Option<f64>,
}

impl Axis {
    /// Covers the finite `values`, with `margin` of their spread to spare at each end.
    pub(super) fn over(title: &str, values: impl Iterator<Item = f64>, margin: f64) -> Self {
        let (mut low, mut high, mut whole) = (f64::INFINITY, f64::NEG_INFINITY, true);
        for value in values.filter(|&value| is_drawable(value)) {
            (low, high, whole) = (low.min(value), high.max(value), whole && value.fract() == 0.0);
        }
        if low > high {
            (low, high) = (0.0, 1.0);
        }
        // No ticks can be found on a range that is lost in the rounding of its ends.
        let is_flat = high - low <= (1e-9 * high.abs()).max(1e-100);
        let spare = if is_flat { (0.05 * high.abs()).max(1.0) } else { (high - low) * margin };
        Self {
            title: shorten(title, 48),
            range: low - spare..high + spare,
            categories: vec![],
            whole,
            clock: None,
        }
    }

    /// For means. It spans at least a fifth of their size, and at least `least`, so that a difference
    /// that is small looks small.
    pub(super) fn of_means(title: &str, values: impl Iterator<Item = f64>, least: f64) -> Self {
        let ends = (f64::INFINITY, f64::NEG_INFINITY);
        let (low, high) =
            values.filter(|&it| is_drawable(it)).fold(ends, |(a, b), it| (a.min(it), b.max(it)));
        let lacking = (least.max(0.2 * low.abs().max(high.abs())) - (high - low)).max(0.0);
        let start = match low - lacking / 2.0 {
            start if low >= 0.0 && start < high / 3.0 => 0.0,
            start => start,
        };
        let end = (high + lacking / 2.0).max(start + least);
        let mut axis = Self::over(title, [start, end].into_iter(), 0.04).continuous();
        if start == 0.0 {
            axis.range.start = 0.0;
        }
        axis
    }

    /// For the model's time. With a `unit`, anything from ten minutes to two months shows a clock.
    pub(super) fn of_time(range: Range<f64>, unit: Option<TimeUnit>) -> Self {
        let axis = Self::over("time", [range.start, range.end].into_iter(), 0.0).continuous();
        match unit.map(seconds) {
            Some((unit, _))
                if (600.0..=60.0 * DAY).contains(&((range.end - range.start) * unit)) =>
            {
                Self { clock: Some(unit), ..axis }
            }
            Some((_, symbol)) => Self { title: format!("time ({symbol})"), ..axis },
            None => axis,
        }
    }

    /// Allows ticks between whole numbers, even if the values are all whole.
    pub(super) fn continuous(self) -> Self {
        Self { whole: false, ..self }
    }

    pub(super) fn of_categories(title: &str, categories: &[String]) -> Self {
        let range = -0.5..categories.len() as f64 - 0.5;
        let categories = categories.iter().map(|name| shorten(name, 16)).collect();
        Self { title: shorten(title, 48), range, categories, whole: true, clock: None }
    }

    pub(super) fn ticks(&self) -> Vec<f64> {
        if let Some(unit) = self.clock {
            let minutes = [2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 10_080, 20_160];
            let mut steps = minutes.into_iter().map(|minutes| f64::from(minutes) * 60.0 / unit);
            let Range { start, end } = self.range;
            let step = steps.find(|step| (end - start) / step < 8.5).unwrap_or(end - start);
            let first = (start / step).ceil();
            let all = (0..=9).map(|nth| (first + f64::from(nth)) * step);
            return all.filter(|tick| *tick <= end + 1e-9 * step).collect();
        }
        let most = if self.categories.is_empty() { 8 } else { 12 };
        let mut ticks = RangedCoordf64::from(self.range.clone()).key_points(most);
        ticks.retain(|tick| !self.whole || (tick - tick.round()).abs() < 1e-9);
        ticks
    }

    pub(super) fn label(&self, tick: f64) -> String {
        if let Some(unit) = self.clock {
            let minutes = (tick * unit / 60.0).round() as u64;
            return match (minutes / 1440, minutes % 1440) {
                _ if self.range.end * unit <= DAY * 1.0001 => {
                    format!("{:02}:{:02}", minutes / 60, minutes % 60)
                }
                (day, 0) => format!("day {}", day + 1),
                (_, rest) => format!("{:02}:{:02}", rest / 60, rest % 60),
            };
        }
        if let Some(category) = self.categories.get(tick.round() as usize) {
            return category.clone();
        }
        let ticks = self.ticks();
        let step = if let [a, b, ..] = ticks[..] { b - a } else { 1.0 };
        let size = self.range.start.abs().max(self.range.end.abs());
        let decimals = |step: f64| (-(step * 1.001).log10().floor()).max(0.0) as usize;
        match tick {
            _ if tick.abs() < step * 1e-6 => "0".into(),
            _ if (1e-4..1e8).contains(&size) => format!("{tick:.*}", decimals(step)),
            _ => format!("{tick:.*e}", decimals(step / 10_f64.powf(size.log10().floor()))),
        }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range.clone()).map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, tick: &f64) -> String {
        self.label(*tick)
    }
}

pub(super) fn is_drawable(value: f64) -> bool {
    value.abs() < 1e100
}

/// The seconds in a unit, and its symbol.
pub(super) fn seconds(unit: TimeUnit) -> (f64, &'static str) {
    match unit {
        TimeUnit::Nanoseconds => (1e-9, "ns"),
        TimeUnit::Microseconds => (1e-6, "µs"),
        TimeUnit::Milliseconds => (1e-3, "ms"),
        TimeUnit::Seconds => (1.0, "s"),
        TimeUnit::Minutes => (60.0, "min"),
        TimeUnit::Hours => (3600.0, "h"),
        TimeUnit::Days => (DAY, "days"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis) -> Vec<String> {
        axis.ticks().into_iter().map(|tick| axis.label(tick)).collect()
    }

    #[test]
    fn a_tiny_difference_takes_a_tiny_part_of_the_height() {
        for (values, least) in
            [([0.6744, 0.67443], 0.0), ([-0.00003, 0.00003], 0.02), ([-9.0, -9.00003], 0.0)]
        {
            let range = Axis::of_means("", values.into_iter(), least).range;
            assert!((values[1] - values[0]).abs() < 0.01 * (range.end - range.start), "{range:?}");
            assert!(values.iter().all(|value| range.contains(value)), "{range:?}");
        }
    }

    #[test]
    fn time_with_a_unit_is_shown_as_on_a_clock() {
        let axis = |end, unit| Axis::of_time(0.0..end, Some(unit));
        assert_eq!(
            labels(&axis(1440.0, TimeUnit::Minutes)).join(" "),
            "00:00 03:00 06:00 09:00 12:00 15:00 18:00 21:00 24:00"
        );
        assert_eq!(
            labels(&axis(48.0, TimeUnit::Hours))[..5],
            ["day 1", "06:00", "12:00", "18:00", "day 2"]
        );
        assert_eq!(axis(30.0, TimeUnit::Seconds).title, "time (s)");
    }
}
