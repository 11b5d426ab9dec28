//! Bounds as people write them: `< 65`, and not `≤ 64.999999999`.

use std::fmt;

use crate::Time;

/// Whether a bound one tick from `ticks` reads better as a strict bound on `ticks`.
pub(super) fn is_round(ticks: i128) -> bool {
    ticks % 1000 == 0
}

/// A difference of dates, in ticks.
pub(super) struct Signed(pub(super) i128);

impl fmt::Display for Signed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = Time::from_ticks(u64::try_from(self.0.unsigned_abs()).unwrap_or(u64::MAX));
        write!(f, "{}{size}", if self.0 < 0 { "−" } else { "" })
    }
}

/// The dates from the first to the second, both included: `5`, `[5, 6]` or `(5, 6)`.
pub(super) struct Interval(pub(super) Time, pub(super) Time);

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(first, last) = *self;
        if first == last {
            return write!(f, "{first}");
        }
        let (before, after) = (i128::from(first.ticks()) - 1, i128::from(last.ticks()) + 1);
        if is_round(before) { write!(f, "({}", Signed(before)) } else { write!(f, "[{first}") }?;
        // A band that ends before an input that is itself before a round date is two ticks short.
        if is_round(after) || is_round(after + 1) || last >= Time::MAX {
            write!(f, ", {})", Signed(after))
        } else {
            write!(f, ", {last}]")
        }
    }
}
