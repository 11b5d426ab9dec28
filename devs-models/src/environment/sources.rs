//! Sources of events.

use devs_macros::{atomic, ports};
use devs_runtime::{Advance, Atomic, Cx, Outputs, Payload, Time};

ports! {
    /// The ports of [`Sporadic`] and [`Periodic`].
    pub struct Emitter<T: Payload = ()> {
        /// The source's value.
        #[output]
        emit: T,
    }
}

/// Emits a value at any time, but never twice within a gap. It does go on for ever.
///
/// ```
/// # use devs::models::environment::*;
/// # use devs::prelude::*;
/// let (gap, mean_extra) = (Time::secs(5), Time::secs(2));
/// let alarms = Simulation::new(Sporadic::new("alarm", gap, mean_extra)).run_until(Time::mins(2))?;
/// assert!(alarms.len() > 5 && alarms.windows(2).all(|two| two[1].0 - two[0].0 >= gap));
/// # Ok::<(), devs::Error>(())
/// ```
#[atomic(ports = Emitter<T>)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Sporadic<T: Payload + Sync = ()> {
    value: T,
    gap: Time,
    mean_extra: Time,
}

impl<T: Payload + Sync> Sporadic<T> {
    /// Emits `value` at least `gap` apart, from the start on. In a plain run each time is longer than
    /// it must be by an exponential with the mean `mean_extra`.
    ///
    /// # Panics
    /// If either time is `NEVER`, or both are zero.
    #[must_use]
    #[track_caller]
    pub fn new(value: T, gap: Time, mean_extra: Time) -> Self {
        let longer = gap.max(mean_extra);
        assert!(
            !longer.is_never() && longer > Time::ZERO,
            "a sporadic source needs finite times, not both zero"
        );
        Self { value, gap, mean_extra }
    }
}

#[atomic(forkable)]
impl<T: Payload + Sync> Atomic for Sporadic<T> {
    fn start(&mut self) -> Advance {
        Advance::at_least(Time::ZERO, self.mean_extra)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(EmitterOutput::Emit(self.value.clone()));
    }

    fn internal(&mut self) -> Advance {
        Advance::at_least(self.gap, self.mean_extra)
    }
}

/// Emits a value once in each period, up to a jitter after the period begins. The jitter does not add
/// up: the periods keep to their grid.
///
/// ```
/// # use devs::models::environment::*;
/// # use devs::prelude::*;
/// let (period, jitter) = (Time::secs(10), Time::secs(1));
/// let polls = Simulation::new(Periodic::new("poll", period, jitter)).run_until(Time::secs(95))?;
/// assert!(polls.len() >= 9 && polls.iter().all(|(date, _)| *date % period <= jitter));
/// # Ok::<(), devs::Error>(())
/// ```
#[atomic(ports = Emitter<T>)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Periodic<T: Payload + Sync = ()> {
    /// A period begins.
    #[timer]
    begin: (),
    value: T,
    period: Time,
    jitter: Time,
    offset: Time,
}

impl<T: Payload + Sync> Periodic<T> {
    /// Emits `value` within `jitter` after 0, `period`, twice `period`, and so on.
    ///
    /// # Panics
    /// If `period` is zero, `NEVER`, or less than `jitter`.
    #[must_use]
    #[track_caller]
    pub fn new(value: T, period: Time, jitter: Time) -> Self {
        assert!(
            period > Time::ZERO && !period.is_never(),
            "the period {period} is not finite and above zero"
        );
        assert!(jitter <= period, "the jitter {jitter} is longer than the period {period}");
        Self { value, period, jitter, offset: Time::ZERO }
    }

    /// Has the first period begin at `offset`.
    #[must_use]
    pub fn offset(self, offset: Time) -> Self {
        Self { offset, ..self }
    }
}

#[atomic(forkable)]
impl<T: Payload + Sync> Atomic for Periodic<T> {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        cx.set_timer(self.offset, PeriodicTimer::Begin);
        Time::NEVER
    }

    fn timer(&mut self, _: PeriodicTimer, cx: &mut Cx<Self>) -> Advance {
        cx.set_timer(self.period, PeriodicTimer::Begin);
        Advance::within(Time::ZERO..=self.jitter)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(EmitterOutput::Emit(self.value.clone()));
    }
}
