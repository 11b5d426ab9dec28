//! The comparisons of dates at which histories part.

use std::collections::BTreeMap;
use std::fmt;

use devs_runtime::Time;
use devs_runtime::check::Interval;

use super::Exploration;
use crate::Measurement;
use crate::notation::Signed;

/// A comparison that the intervals leave open: of two events' dates, of an elapsed time with its
/// limit, or of an event's date with the end of the run.
///
/// It displays as `press#2 − press#1 against 65`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ambiguity<'a> {
    /// The input that causes it.
    pub input: &'a Measurement,
    /// The other, if it is their difference that counts.
    pub minus: Option<&'a Measurement>,
    /// What the date or the difference is compared with, in ticks.
    pub boundary: i128,
    /// The earliest date at which it parts histories.
    pub date: Time,
    /// The comparison is settled if the margins of its inputs, about their midpoints, add up to no
    /// more than this. `None` if no accuracy can settle it: the midpoints are on the boundary.
    pub needed: Option<Time>,
}

impl Ambiguity<'_> {
    /// What the margins of its inputs add up to.
    #[must_use]
    pub fn margin(&self) -> Time {
        self.input.margin() + self.minus.map_or(Time::ZERO, Measurement::margin)
    }
}

impl fmt::Display for Ambiguity<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.input.fmt(f)?;
        self.minus.map_or(Ok(()), |minus| write!(f, " − {minus}"))?;
        write!(f, " against {}", Signed(self.boundary))
    }
}

impl<O> Exploration<O> {
    /// Every comparison that parts histories, by date; none after sampling.
    ///
    /// Some change nothing that matters. [`blame`](Self::blame) finds those that do.
    #[must_use]
    pub fn ambiguities(&self) -> Vec<Ambiguity<'_>> {
        let graph = &self.graph;
        // A cut parts the differences that are below it from the rest.
        let mut cuts = BTreeMap::new();
        for edge in &graph.edges {
            for &guard in &edge.guards {
                let below = if guard.left > guard.right { guard } else { guard.negated() };
                let date =
                    cuts.entry((below.left, below.right, below.most + 1)).or_insert(Time::NEVER);
                *date = edge.earliest.min(*date);
            }
        }
        let mut ambiguities = Vec::new();
        while let Some(((left, right, low), mut date)) = cuts.pop_first() {
            let (Some(input), minus) = (graph.measurement(left), graph.measurement(right)) else {
                continue;
            };
            // Before, at and after are one comparison, with two cuts.
            let mut high = low;
            if let Some(other) = cuts.remove(&(left, right, low + 1)) {
                (high, date) = (low + 1, date.min(other));
            }
            let midpoint = |input: &Measurement| i128::from(input.midpoint().ticks());
            let middle = midpoint(input) - minus.map_or(0, midpoint);
            let room = u64::try_from((low - 1 - middle).max(middle - high)).ok();
            let needed = room.filter(|&room| room > 0).map(Time::from_ticks);
            let boundary = if high == low && Interval::is_round(low - 1) { low - 1 } else { low };
            ambiguities.push(Ambiguity { input, minus, boundary, date, needed });
        }
        ambiguities.sort_by_key(|ambiguity| ambiguity.date);
        ambiguities
    }
}
