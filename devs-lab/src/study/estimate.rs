//! Means with Student-t intervals.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// What the replicas of one scenario say about one metric.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// How many runs gave a value. With none, the mean is NaN; with one, the rest is.
    pub runs: u32,
    /// The mean of those values.
    pub mean: f64,
    /// Their sample standard deviation.
    pub deviation: f64,
    /// The lower end of the Student-t interval for the true mean.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
}

impl Estimate {
    pub(crate) fn half_width(&self) -> f64 {
        (self.high - self.low) / 2.0
    }
}

/// Welford's running sums, which lose no digits to a large mean.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    count: u32,
    mean: f64,
    squares: f64,
}

impl Moments {
    /// NaN is a run that has no value.
    pub(super) fn add(&mut self, value: f64) {
        if value.is_nan() {
            return;
        }
        self.count += 1;
        let step = value - self.mean;
        self.mean += if self.mean.is_finite() { step / f64::from(self.count) } else { value };
        self.squares += step * (value - self.mean);
    }
}

#[derive(Debug)]
pub(super) struct Estimator {
    confidence: f64,
    /// The last count of runs and its quantile, which is slow to find.
    last: (u32, f64),
}

impl Estimator {
    pub(super) fn new(confidence: f64) -> Self {
        Self { confidence, last: (0, f64::NAN) }
    }

    pub(super) fn estimate(&mut self, moments: Moments) -> Estimate {
        let (runs, count) = (moments.count, f64::from(moments.count));
        if self.last.0 != runs {
            // Past this the quantile moves by under 10⁻⁶, and the library's search for it strays.
            let law = StudentsT::new(0.0, 1.0, (count - 1.0).min(1e7));
            self.last =
                (runs, law.map_or(f64::NAN, |t| t.inverse_cdf(0.5 + self.confidence / 2.0)));
        }
        let mean = if runs == 0 { f64::NAN } else { moments.mean };
        let deviation = if runs < 2 { f64::NAN } else { (moments.squares / (count - 1.0)).sqrt() };
        let margin = self.last.1 * deviation / count.sqrt();
        Estimate { runs, mean, deviation, low: mean - margin, high: mean + margin }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_uses_the_tabulated_quantile() {
        let table = [
            (2, 12.706_204_7),
            (5, 2.776_445_1),
            (31, 2.042_272_5),
            (1001, 1.962_339_1),
            (100_001, 1.959_987_7),
            (1_000_000_000, 1.959_964_0),
        ];
        for (count, quantile) in table {
            let n = f64::from(count);
            let moments = Moments { count, mean: 0.0, squares: n * (n - 1.0) };
            let high = Estimator::new(0.95).estimate(moments).high;
            assert!((high - quantile).abs() < 1e-5, "{count} runs: {high}");
        }
    }
}
