//! When a view's value is certain, and when it is one of several.

use std::collections::BTreeMap;
use std::fmt;

use devs_runtime::check::Interval;
use devs_runtime::{Time, Value};

use super::{Exploration, QueryError};
use crate::zone::Span;

/// Stands for no value, and sorts after those that there are.
const ABSENT: usize = usize::MAX;

/// Consecutive dates at which a view has the same possible values, once each date is over.
///
/// It displays as `[10, 11): red or white`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Band<'a> {
    /// The first date.
    pub first: Time,
    /// The last date.
    pub last: Time,
    /// Each value that some choice of input dates gives, at every date of the band.
    pub values: Vec<&'a Value>,
    /// Whether some choice gives none: the run has stopped, or the part does not exist.
    pub absent: bool,
}

impl Band<'_> {
    /// Whether every choice of input dates gives the same.
    #[must_use]
    pub fn is_certain(&self) -> bool {
        self.values.len() + usize::from(self.absent) == 1
    }

    /// The dates as an interval, in which `[10, 10.999999999]` reads `[10, 11)`.
    #[must_use]
    pub fn dates(&self) -> impl fmt::Display + use<> {
        Interval(self.first, self.last)
    }
}

impl fmt::Display for Band<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values = self.values.iter().map(ToString::to_string);
        let values: Vec<_> = values.chain(self.absent.then(|| "no value".to_owned())).collect();
        write!(f, "{}: {}", self.dates(), values.join(" or "))
    }
}

impl<O> Exploration<O> {
    /// The bands of `view`, which is one of [`views`](Self::views). They cover the whole run.
    ///
    /// # Errors
    /// If it is not.
    pub fn bands(&self, view: &str) -> Result<Vec<Band<'_>>, QueryError> {
        let graph = &self.graph;
        let number = graph.views.iter().position(|known| known == view);
        let number = number.ok_or_else(|| QueryError::UnknownView(view.to_owned()))?;
        let mut changes = Vec::new();
        let mut add = |Span { from, before }, value| {
            if from < before {
                changes.extend([(from, -1, value), (before, 1, value)]);
            }
        };
        for edge in &graph.edges {
            let readings = edge.readings_of(number);
            readings.iter().for_each(|reading| add(reading.span, reading.value));
            if let (Some(span), []) = (edge.span, readings) {
                add(span, ABSENT);
            }
            if edge.stops {
                add(Span { from: edge.earliest.ticks() + 1, before: graph.end().offset }, ABSENT);
            }
        }
        changes.sort_unstable();

        // For each value, how many of its spans are open.
        let mut open = BTreeMap::new();
        let mut starts: Vec<(u64, Vec<usize>)> = Vec::new();
        for together in changes.chunk_by(|one, next| one.0 == next.0) {
            for &(_, closes, value) in together {
                if *open.entry(value).and_modify(|count| *count -= closes).or_insert(1) == 0 {
                    open.remove(&value);
                }
            }
            if starts.last().is_none_or(|(_, values)| !values.iter().eq(open.keys())) {
                starts.push((together[0].0, open.keys().copied().collect()));
            }
        }
        let band = |((first, values), (next, _)): (&(u64, Vec<usize>), &(u64, _))| Band {
            first: Time::from_ticks(*first),
            last: Time::from_ticks(next - 1),
            values: values.iter().filter_map(|&value| graph.values.get(value)).collect(),
            absent: values.contains(&ABSENT),
        };
        Ok(starts.iter().zip(starts.iter().skip(1)).map(band).collect())
    }
}
