//! An input whose date is known to lie in an interval.

use std::fmt;

use devs_runtime::Time;

/// The date of one input. It displays as its port and its number there: `press#2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Measurement {
    /// Its position among all the inputs, and so in a witness.
    pub index: usize,
    /// The port that takes the input.
    pub port: &'static str,
    /// Its position among the inputs of that port, from 1.
    pub number: usize,
    /// The earliest date that it may have.
    pub earliest: Time,
    /// The latest.
    pub latest: Time,
}

impl Measurement {
    /// The middle of the interval, rounded down to a tick.
    #[must_use]
    pub fn midpoint(&self) -> Time {
        self.earliest + (self.latest - self.earliest) / 2
    }

    /// How far the date may be from the midpoint; zero if it is exact.
    #[must_use]
    pub fn margin(&self) -> Time {
        self.latest - self.midpoint()
    }

    /// The part of the interval that is within `margin` of the midpoint, in ticks.
    pub(crate) fn within(&self, margin: Time) -> (u64, u64) {
        let (middle, margin) = (self.midpoint().ticks(), margin.ticks());
        let earliest = middle.saturating_sub(margin).max(self.earliest.ticks());
        (earliest, middle.saturating_add(margin).min(self.latest.ticks()))
    }
}

impl fmt::Display for Measurement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}#{}", self.port, self.number)
    }
}
