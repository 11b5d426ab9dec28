//! Quantiles in bounded memory.
//!
//! The first values are kept. Later ones go to buckets, which are the floats that agree in their sign,
//! their exponent and the first 10 bits of their fraction. Two values of one bucket differ by less
//! than 0.1%. No order of arrival changes a bucket, and one that holds a single value is exact.

use super::Bin;

const KEPT: usize = 1024;
const PAGE: usize = 1 << 10;

#[derive(Clone, Copy)]
struct Bucket {
    weight: f64,
    min: f64,
    max: f64,
}

const EMPTY: Bucket = Bucket { weight: 0.0, min: f64::INFINITY, max: f64::NEG_INFINITY };

#[derive(Clone, Default)]
pub(super) struct Sketch {
    kept: Vec<Bucket>,
    /// A page for each sign and exponent, in rising order from `first_page`. It may be empty.
    pages: Vec<Vec<Bucket>>,
    first_page: usize,
}

impl Sketch {
    pub(super) fn add(&mut self, value: f64, weight: f64) {
        if self.pages.is_empty() && self.kept.len() < KEPT {
            return self.kept.push(Bucket { weight, min: value, max: value });
        }
        while let Some(Bucket { weight, min, .. }) = self.kept.pop() {
            self.file(min, weight);
        }
        self.file(value, weight);
    }

    fn file(&mut self, value: f64, weight: f64) {
        let bits = value.to_bits();
        let rank = (if value.is_sign_negative() { !bits } else { bits | 1 << 63 } >> 42) as usize;
        let page = rank / PAGE;
        if self.pages.get(page.wrapping_sub(self.first_page)).is_none_or(Vec::is_empty) {
            self.open(page);
        }
        let bucket = &mut self.pages[page - self.first_page][rank % PAGE];
        *bucket = Bucket {
            weight: bucket.weight + weight,
            min: bucket.min.min(value),
            max: bucket.max.max(value),
        };
    }

    #[cold]
    fn open(&mut self, page: usize) {
        let first = if self.pages.is_empty() { page } else { page.min(self.first_page) };
        if !self.pages.is_empty() {
            self.pages.splice(..0, vec![Vec::new(); self.first_page - first]);
        }
        self.first_page = first;
        self.pages.resize(self.pages.len().max(page - first + 1), Vec::new());
        self.pages[page - first] = vec![EMPTY; PAGE];
    }

    /// The buckets in rising order, each with the weight up to its end.
    fn cumulated(&self) -> Vec<(f64, Bucket)> {
        let all = self.kept.iter().chain(self.pages.iter().flatten());
        let mut all: Vec<_> = all.filter(|it| it.weight > 0.0).map(|it| (0.0, *it)).collect();
        all.sort_by(|left, right| left.1.min.total_cmp(&right.1.min));
        let mut total = 0.0;
        for (end, bucket) in &mut all {
            total += bucket.weight;
            *end = total;
        }
        all
    }

    /// The finite values, in bins that are each a small part of their range. A value that comes often
    /// keeps a bin to itself.
    pub(super) fn bins(&self) -> Vec<Bin> {
        let widest = (self.of_values(0.99) - self.of_values(0.01)) / 500.0;
        let mut bins = Vec::<Bin>::new();
        for (_, Bucket { weight, min, max }) in self.cumulated() {
            match bins.last_mut() {
                _ if !min.is_finite() => {}
                Some(last)
                    if max == last.low
                        || (max - last.low <= widest
                            && (last.low < last.high || last.count == 1.0)) =>
                {
                    (last.high, last.count) = (max, last.count + weight);
                }
                _ => bins.push(Bin { low: min, high: max, count: weight }),
            }
        }
        bins
    }

    /// Of values that each weigh 1: between the two nearest ranks, as numpy and R do by default.
    pub(super) fn of_values(&self, level: f64) -> f64 {
        let all = self.cumulated();
        let Some(&(count, _)) = all.last() else { return f64::NAN };
        let nth = |rank: f64| {
            let (end, Bucket { weight, min, max }) = all[all.partition_point(|it| it.0 <= rank)];
            between(min, max, (rank - (end - weight)) / (weight - 1.0))
        };
        let place = level * (count - 1.0);
        between(nth(place.floor()), nth(place.ceil()), place.fract())
    }

    /// Of values weighted by time: the least that is not exceeded for that share of the time.
    pub(super) fn over_time(&self, level: f64) -> f64 {
        let all = self.cumulated();
        let Some(&(total, _)) = all.last() else { return f64::NAN };
        let (end, Bucket { weight, min, max }) =
            all[all.partition_point(|it| it.0 / total < level)];
        between(min, max, (1.0 - (end - level * total) / weight).clamp(0.0, 1.0))
    }
}

fn between(low: f64, high: f64, share: f64) -> f64 {
    if low == high || share == 0.0 {
        low
    } else if share == 1.0 {
        high
    } else {
        low + (high - low) * share
    }
}
