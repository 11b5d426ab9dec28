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

/// The times from the first to the second, which may be `NEVER`. Each strict comparison moves a bound
/// by a tick, so one that is a few ticks inside a round time displays as open: `(2, 9)`, `[2, ∞)`.
pub(crate) struct Bounds(pub(crate) Time, pub(crate) Time);

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_TICKS: u64 = 100;
        const ROUND: u64 = 100_000;
        let Self(least, most) = *self;
        let (above, below) = (least.ticks() % ROUND, ROUND - most.ticks() % ROUND);
        // Where all times are a few ticks, each tick counts.
        let is_coarse =
            most.ticks() >= ROUND && !(most.is_never() && (2..ROUND).contains(&least.ticks()));
        match above {
            _ if least == most => return write!(f, "{least}"),
            1..=MOST_TICKS if is_coarse => write!(f, "({}", least - Time::from_ticks(above)),
            _ => write!(f, "[{least}"),
        }?;
        match below {
            _ if most.is_never() => f.write_str(", ∞)"),
            ..=MOST_TICKS if is_coarse => write!(f, ", {})", most + Time::from_ticks(below)),
            _ => write!(f, ", {most}]"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_is_open_only_if_it_is_a_few_ticks_off_a_round_time() {
        let text =
            |least, most| Bounds(Time::from_ticks(least), Time::from_ticks(most)).to_string();
        assert_eq!(text(1_000_000_001, 1_999_999_999), "(1, 2)");
        assert_eq!(text(2_000_000_000, 2_000_000_000), "2");
        assert_eq!(text(1, 2_000_000_000), "(0, 2]");
        assert_eq!(text(3, 2_000_000_000), "(0, 2]");
        assert_eq!(text(1, u64::MAX), "(0, ∞)");
        assert_eq!(text(3, u64::MAX), "[0.000000003, ∞)");
        assert_eq!(text(3, 99_999), "[0.000000003, 0.000099999]");
    }
}
