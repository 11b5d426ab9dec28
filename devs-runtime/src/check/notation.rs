//! Intervals as people write them: `[5, 65)`, and not `[5, 64.999999999]`.

use core::fmt;

use crate::Time;

/// The dates from the first to the second, both included. It displays as `5`, `[5, 6]` or `(5, 6)`.
#[derive(Clone, Copy, Debug)]
pub struct Interval(pub Time, pub Time);

impl Interval {
    /// Whether a bound one tick from `ticks` reads better as a strict bound on `ticks`.
    #[must_use]
    pub fn is_round(ticks: i128) -> bool {
        ticks % 1000 == 0
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(first, last) = *self;
        if first == last {
            return write!(f, "{first}");
        }
        let (before, after) = (i128::from(first.ticks()) - 1, i128::from(last.ticks()) + 1);
        if Self::is_round(before) {
            write!(f, "({}", first - Time::TICK)
        } else {
            write!(f, "[{first}")
        }?;
        // A band that ends before an input that is itself before a round date is two ticks short.
        if Self::is_round(after) || Self::is_round(after + 1) || last >= Time::MAX {
            write!(f, ", {})", last.saturating_add(Time::TICK))
        } else {
            write!(f, ", {last}]")
        }
    }
}
