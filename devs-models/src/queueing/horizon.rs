//! What lies beyond the last date never comes, and so fails no run.

use devs_runtime::Time;

/// A drawn number of seconds as a delay. One that is negative or NaN panics.
#[inline(always)]
#[track_caller]
pub(super) fn delay(secs: f64) -> Time {
    if secs >= const { Time::MAX.as_secs_f64() } { Time::NEVER } else { Time::from_secs_f64(secs) }
}

/// A drawn number of ticks, which is not negative, as a delay.
#[inline(always)]
pub(super) fn ticks(ticks: f64) -> Time {
    // The signed conversion is the quick one. The other saturates at `NEVER`.
    if ticks < 1e18 {
        Time::from_ticks((ticks + 0.5) as i64 as u64)
    } else {
        std::hint::cold_path();
        Time::from_ticks(ticks as u64)
    }
}
