//! Means with Student-t intervals.

use std::collections::BTreeMap;

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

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

    /// The confidence with which the true mean is above 0; or is at least 0, unless `is_strict`.
    pub(crate) fn chance_positive(&self, is_strict: bool) -> f64 {
        let runs = f64::from(self.runs);
        let score = self.mean / self.deviation * runs.sqrt();
        match StudentsT::new(0.0, 1.0, runs - 1.0) {
            _ if self.deviation == 0.0 || self.mean.is_infinite() => {
                u8::from(self.mean > 0.0 || (self.mean == 0.0 && !is_strict)).into()
            }
            Ok(law) if !score.is_nan() => law.cdf(score),
            _ => 0.5,
        }
    }

    /// Whether the whole interval is above 0, or none of it is; `None` if neither. Unless
    /// `is_strict`, 0 counts as above.
    pub(crate) fn is_positive(&self, is_strict: bool) -> Option<bool> {
        let is_above = |end: f64| end > 0.0 || (end == 0.0 && !is_strict);
        (!self.low.is_nan() && is_above(self.low) == is_above(self.high))
            .then(|| is_above(self.low))
    }

    /// Whether the interval leaves out 0.
    pub(crate) fn is_clear(&self) -> bool {
        self.low > 0.0 || self.high < 0.0
    }

    /// The estimate of `scale` times the value, plus `shift`.
    pub(crate) fn mapped(&self, scale: f64, shift: f64) -> Self {
        let [low, mean, high] = [self.low, self.mean, self.high].map(|it| scale * it + shift);
        let (low, high) = if scale < 0.0 { (high, low) } else { (low, high) };
        Self { runs: self.runs, mean, deviation: self.deviation * scale.abs(), low, high }
    }
}

/// Welford's running sums, which lose no digits to a large mean.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moments {
    count: u32,
    mean: f64,
    squares: f64,
}

impl Moments {
    /// NaN is a run that has no value.
    pub(crate) fn add(&mut self, value: f64) {
        if value.is_nan() {
            return;
        }
        self.count += 1;
        let step = value - self.mean;
        self.mean += if self.mean.is_finite() { step / f64::from(self.count) } else { value };
        self.squares += step * (value - self.mean);
    }

    pub(crate) fn mean(&self) -> f64 {
        if self.count == 0 { f64::NAN } else { self.mean }
    }
}

impl FromIterator<f64> for Moments {
    fn from_iter<T: IntoIterator<Item = f64>>(values: T) -> Self {
        let mut moments = Self::default();
        values.into_iter().for_each(|value| moments.add(value));
        moments
    }
}

#[derive(Debug)]
pub(crate) struct Estimator {
    confidence: f64,
    /// By the count of runs, since they are slow to find.
    quantiles: BTreeMap<u32, f64>,
}

impl Estimator {
    pub(crate) fn new(confidence: f64) -> Self {
        Self { confidence, quantiles: BTreeMap::new() }
    }

    pub(crate) fn estimate(&mut self, moments: Moments) -> Estimate {
        let (runs, count) = (moments.count, f64::from(moments.count));
        let find = || quantile(0.5 + self.confidence / 2.0, count - 1.0);
        let quantile = *self.quantiles.entry(runs).or_insert_with(find);
        let mean = moments.mean();
        let deviation = if runs < 2 { f64::NAN } else { (moments.squares / (count - 1.0)).sqrt() };
        let margin = quantile * deviation / count.sqrt();
        Estimate { runs, mean, deviation, low: mean - margin, high: mean + margin }
    }
}

/// Of Student's t; NaN if there is no degree of freedom.
fn quantile(probability: f64, freedom: f64) -> f64 {
    if freedom <= 1000.0 {
        return StudentsT::new(0.0, 1.0, freedom).map_or(f64::NAN, |t| t.inverse_cdf(probability));
    }
    // The library's search strays for many degrees of freedom, where Fisher's series is exact enough.
    let z = Normal::standard().inverse_cdf(probability);
    let (first, second) = (z.powi(3) + z, 5.0 * z.powi(5) + 16.0 * z.powi(3) + 3.0 * z);
    z + first / (4.0 * freedom) + second / (96.0 * freedom.powi(2))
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

    #[test]
    fn the_quantile_has_its_probability_for_every_count_and_level() {
        for freedom in (1..1200).map(f64::from) {
            let law = StudentsT::new(0.0, 1.0, freedom).unwrap();
            for probability in [0.75, 0.9, 0.95, 0.975, 0.995, 0.99995] {
                let reached = law.cdf(quantile(probability, freedom));
                assert!(
                    (reached - probability).abs() < 1e-8,
                    "{freedom}, {probability}: {reached}"
                );
            }
        }
    }
}
