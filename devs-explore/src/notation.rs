//! Differences of dates as people write them.

use std::fmt;

use devs_runtime::Time;

/// A difference of dates, in ticks.
pub(crate) struct Signed(pub(crate) i128);

impl fmt::Display for Signed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = Time::from_ticks(u64::try_from(self.0.unsigned_abs()).unwrap_or(u64::MAX));
        write!(f, "{}{size}", if self.0 < 0 { "−" } else { "" })
    }
}
