//! Points of the unit cube for a search to try: those around one, and those that cover it.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use super::search::Point;
use crate::studies::plan::Design;

/// The most scenarios that are listed one by one.
const MOST_LISTED: u64 = 20_000;

/// By factor, how many levels it has. A span has as many as make no difference.
pub(super) struct LevelGrid(Vec<f64>);

impl LevelGrid {
    const SPAN: f64 = 1e6;

    pub(super) fn new(design: &Design) -> Self {
        Self(
            design
                .factors
                .iter()
                .map(|it| it.levels.count().map_or(Self::SPAN, |count| count as f64))
                .collect(),
        )
    }

    /// The least step that leads to another level.
    pub(super) fn finest(&self) -> f64 {
        1.0 / self.0.iter().copied().fold(2.0, f64::max)
    }

    /// The same, but no finer than is worth trying while the runs are still noisy.
    pub(super) fn coarse(&self) -> f64 {
        let useful = |&count: &f64| if count == Self::SPAN { 64.0 } else { count.min(4096.0) };
        1.0 / self.0.iter().map(useful).fold(2.0, f64::max)
    }

    fn moved(&self, mut point: Point, axis: usize, share: f64, times: f64) -> Point {
        let count = self.0[axis];
        let level = (point[axis] * count).floor().clamp(0.0, count - 1.0)
            + times * (share * count).floor().max(1.0);
        point[axis] = (level.clamp(0.0, count - 1.0) + 0.5) / count;
        point
    }

    /// A `step` along each axis; and then more of one factor for less of another, which follows the edge
    /// of a constraint.
    pub(super) fn around(&self, centre: &Point, step: f64) -> Vec<Point> {
        let axes = 0..self.0.len();
        let along = |axis, times| self.moved(centre.clone(), axis, step, times);
        let mut all: Vec<_> =
            axes.clone().flat_map(|axis| [along(axis, -1.0), along(axis, 1.0)]).collect();
        for (first, second) in [(1.0, -1.0), (1.0, -2.0), (2.0, -1.0)] {
            for (a, b) in
                axes.clone().flat_map(|a| axes.clone().map(move |b| (a, b))).filter(|(a, b)| a != b)
            {
                all.push(self.moved(along(a, first), b, step, second));
            }
        }
        all
    }

    /// Every scenario if there are few enough, and else a sample; and whether they are all.
    pub(super) fn cover(&self, seed: u64) -> (Vec<Point>, bool) {
        let all: f64 = self.0.iter().product();
        if all > MOST_LISTED as f64 {
            let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
            let point =
                |_| self.0.iter().map(|_| random.next_u64() as f64 / u64::MAX as f64).collect();
            return ((0..MOST_LISTED / 10).map(point).collect(), false);
        }
        let point = |index: u64| {
            let mut rest = index as f64;
            let place = |count: &f64| {
                let level = rest % count;
                rest = (rest / count).floor();
                (level + 0.5) / count
            };
            self.0.iter().map(place).collect()
        };
        ((0..all as u64).map(point).collect(), true)
    }
}
