//! What lies beyond the last date never comes, and so fails no run.

use devs_runtime::Time;

/// The date `delay` after `now`.
#[inline]
pub(super) fn after(now: Time, delay: Time) -> Time {
    Time::from_ticks(now.ticks().saturating_add(delay.ticks()))
}

/// A drawn number of seconds as a delay. One that is negative or NaN panics.
#[inline]
#[track_caller]
pub(super) fn delay(secs: f64) -> Time {
    if secs >= Time::MAX.as_secs_f64() { Time::NEVER } else { Time::from_secs_f64(secs) }
}
