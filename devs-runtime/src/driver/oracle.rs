//! What a driver decides in place of the dates and the random streams.

use alloc::format;

use super::Delays;
use crate::{BoxError, Path, Time};

/// Answers a model's comparisons of its elapsed time, and settles what it leaves open.
pub trait Oracle {
    /// Whether less than `bound`, which is finite and above zero, has passed from `last` to `now`.
    /// Time is a count of ticks, so every comparison comes down to this one.
    fn is_within(&self, last: Time, now: Time, bound: Time) -> bool {
        now - last < bound
    }

    /// The model has read the clock, as no forkable one can.
    fn clock_read(&self) {}

    /// In Classic DEVS, the imminent atomic that fires in the next step whatever `select` says; an
    /// empty path leaves that step to `select`. It is asked once a step, until it gives `None`.
    fn first(&self) -> Option<&Path> {
        None
    }

    /// One of `delays`, or a tag that stands for all of them.
    ///
    /// # Errors
    /// The model then fails with this error, as it does by default.
    fn delay(&self, _delays: Delays) -> Result<Time, BoxError> {
        Err(undecided("a delay"))
    }

    /// A number below `options`, of which there are at least two.
    ///
    /// # Errors
    /// As [`delay`](Self::delay).
    fn choose(&self, _options: usize) -> Result<usize, BoxError> {
        Err(undecided("a choice"))
    }
}

fn undecided(what: &str) -> BoxError {
    format!("it draws {what}, which `explore` and `pieces` cannot follow; use `verify`").into()
}
