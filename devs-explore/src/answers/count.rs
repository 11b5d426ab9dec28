//! Counting the histories without listing them.

use std::collections::BTreeMap;
use std::fmt;

use super::Exploration;
use crate::graph::{AS_GIVEN, Graph, ROOT};
use crate::zone::Zone;

/// Histories that reach a node with different zones are counted apart. Once this many zones have
/// been, a node keeps only so many of them, and the count becomes a bound.
const FREE_ZONES: usize = 200_000;
const MOST_ZONES_AT_A_NODE: usize = 24;

/// A number of histories, which can be astronomical.
///
/// It displays as `3`, `about 1.32e477` or `at most 1.32e477`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Count {
    number: Option<u128>,
    log10: f64,
    is_bound: bool,
}

impl Count {
    const ZERO: Self = Self { number: Some(0), log10: f64::NEG_INFINITY, is_bound: false };
    const ONE: Self = Self { number: Some(1), log10: 0.0, is_bound: false };

    /// The number, if it fits and is no mere bound.
    #[must_use]
    pub fn exact(self) -> Option<u128> {
        self.number.filter(|_| !self.is_bound)
    }

    /// Its logarithm to base ten.
    #[must_use]
    pub fn log10(self) -> f64 {
        self.log10
    }

    /// Whether there may be fewer. That is so in a large graph with a long chain of ambiguities,
    /// each hanging on the last, where an exact count would cost far more than the exploration.
    #[must_use]
    pub fn is_upper_bound(self) -> bool {
        self.is_bound
    }

    /// `other` is not zero.
    fn add(&mut self, other: Self) {
        let (low, high) = (self.log10.min(other.log10), self.log10.max(other.log10));
        self.number = self.number.zip(other.number).and_then(|(one, two)| one.checked_add(two));
        self.log10 = high + (1.0 + 10_f64.powf(low - high)).log10();
        self.is_bound |= other.is_bound;
    }

    fn of(graph: &Graph) -> Self {
        let mut reaching = vec![BTreeMap::new(); graph.nodes.len()];
        reaching[ROOT].insert(Zone::new(), Self::ONE);
        let (mut total, mut counted) = (Self::ZERO, 0);
        for (place, node) in graph.nodes.iter().enumerate() {
            let mut ways = Vec::from_iter(std::mem::take(&mut reaching[place]));
            counted += ways.len();
            if counted > FREE_ZONES && ways.len() > MOST_ZONES_AT_A_NODE {
                let whole = ways.drain(..).reduce(|(hull, mut sum), (zone, count)| {
                    sum.add(Self { is_bound: true, ..count });
                    (hull.hull(&zone), sum)
                });
                ways.extend(whole);
            }
            for edge in &graph.edges[node.edges.clone()] {
                let target = &graph.nodes[edge.to];
                for (zone, count) in &ways {
                    match graph.follow(zone, edge, AS_GIVEN) {
                        Some(_) if target.edges.is_empty() => total.add(*count),
                        Some(zone) => {
                            let sum = reaching[edge.to].entry(zone.project(&target.live));
                            sum.or_insert(Self::ZERO).add(*count);
                        }
                        None => {}
                    }
                }
            }
        }
        total
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (leading, power) = (10_f64.powf(self.log10.fract()), self.log10.trunc());
        match (self.number, self.is_bound) {
            (Some(number), false) => number.fmt(f),
            (Some(number), true) => write!(f, "at most {number}"),
            (None, false) => write!(f, "about {:.2}e{power}", leading.min(9.99)),
            (None, true) => write!(f, "at most {:.2}e{power}", (leading * 100.0).ceil() / 100.0),
        }
    }
}

impl<O> Exploration<O> {
    /// How many histories there are; after sampling, how many runs.
    #[must_use]
    pub fn count(&self) -> Count {
        *self.count.get_or_init(|| Count::of(&self.graph))
    }
}
