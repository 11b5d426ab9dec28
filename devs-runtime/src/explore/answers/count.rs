//! Counting the histories without listing them.

use std::fmt;

use super::Exploration;
use crate::explore::graph::ROOT;

/// A number of histories, which can be astronomical. It displays as `3`, or `about 1.32e477`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Count {
    exact: Option<u128>,
    log10: f64,
}

impl Count {
    const ZERO: Self = Self { exact: Some(0), log10: f64::NEG_INFINITY };
    const ONE: Self = Self { exact: Some(1), log10: 0.0 };

    /// The number, if it fits.
    #[must_use]
    pub fn exact(self) -> Option<u128> {
        self.exact
    }

    /// Its logarithm to base ten.
    #[must_use]
    pub fn log10(self) -> f64 {
        self.log10
    }

    /// `other` is not zero.
    fn plus(self, other: Self) -> Self {
        let (low, high) = (self.log10.min(other.log10), self.log10.max(other.log10));
        let exact = self.exact.zip(other.exact).and_then(|(ours, theirs)| ours.checked_add(theirs));
        Self { exact, log10: high + (1.0 + 10_f64.powf(low - high)).log10() }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.exact {
            Some(exact) => exact.fmt(f),
            None => {
                let leading = 10_f64.powf(self.log10.fract()).min(9.99);
                write!(f, "about {leading:.2}e{}", self.log10.trunc())
            }
        }
    }
}

impl<O> Exploration<O> {
    /// How many histories there are; after sampling, how many runs.
    #[must_use]
    pub fn count(&self) -> Count {
        let mut paths = vec![Count::ZERO; self.graph.nodes.len()];
        paths[ROOT] = Count::ONE;
        let mut total = Count::ZERO;
        for edge in &self.graph.edges {
            let through = paths[edge.from];
            let ends = self.graph.nodes[edge.to].edges.is_empty();
            let sum = if ends { &mut total } else { &mut paths[edge.to] };
            *sum = sum.plus(through);
        }
        total
    }
}
