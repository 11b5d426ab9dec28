//! The elapsed time, as something to compare.

use core::cmp::Ordering;
use core::fmt;
use core::marker::PhantomData;

use super::forkable::ReadsClock;
use crate::Time;
use crate::driver::Oracle;

#[inline(always)]
pub(crate) fn note_clock_read(oracle: Option<&dyn Oracle>) {
    if let Some(oracle) = oracle {
        oracle.clock_read();
    }
}

/// The time since an atomic's last transition. It compares with a [`Time`].
///
/// In a forkable model each comparison marks a boundary between pieces, and the value is hidden.
///
/// ```
/// use devs::prelude::*;
///
/// /// Counts a press only after a pause.
/// #[atomic]
/// #[derive(Debug, Default)]
/// struct Button { #[input] press: (), presses: u32 }
///
/// #[atomic(forkable)]
/// impl Atomic for Button {
///     fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
///         self.presses += u32::from(cx.elapsed() >= Time::millis(50));
///         Next::Keep
///     }
/// }
///
/// let mut sim = Simulation::new(Button::default());
/// for date in [100, 110, 400] {
///     sim.inject(Time::millis(date), ButtonInput::Press)?;
/// }
/// sim.run_until(Time::NEVER)?;
/// assert_eq!(sim.model().presses, 2);
/// # Ok::<(), devs::Error>(())
/// ```
pub struct Elapsed<'a, M> {
    /// Less `initial`, modulo 2⁶⁴.
    last: Time,
    initial: Time,
    now: Time,
    oracle: Option<&'a dyn Oracle>,
    model: PhantomData<fn(M)>,
}

impl<'a, M> Elapsed<'a, M> {
    #[inline(always)]
    pub(crate) fn new(
        last: Time,
        initial: Time,
        now: Time,
        oracle: Option<&'a dyn Oracle>,
    ) -> Self {
        Self { last, initial, now, oracle, model: PhantomData }
    }

    /// The value. A forkable model cannot read it.
    #[must_use]
    #[inline]
    pub fn exact(self) -> Time
    where
        M: ReadsClock,
    {
        note_clock_read(self.oracle);
        Time::from_ticks(self.since_last())
    }

    #[inline(always)]
    fn since_last(self) -> u64 {
        self.now.ticks().wrapping_sub(self.last.ticks())
    }

    #[inline]
    fn below(self, ticks: u64) -> bool {
        let Some(oracle) = self.oracle else { return self.since_last() < ticks };
        // A driver sees the date that it gave and a smaller bound, and need not know of `initial`.
        let last = Time::from_ticks(self.last.ticks().wrapping_add(self.initial.ticks()));
        match ticks.saturating_sub(self.initial.ticks()) {
            _ if ticks == u64::MAX => true,
            0 => false,
            bound => oracle.is_within(last, self.now, Time::from_ticks(bound)),
        }
    }
}

/// The same as [`Elapsed::exact`]. With this, the compiler suggests a way from one to the other.
impl<M: ReadsClock> From<Elapsed<'_, M>> for Time {
    #[inline]
    fn from(elapsed: Elapsed<'_, M>) -> Self {
        elapsed.exact()
    }
}

impl<M> Clone for Elapsed<'_, M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M> Copy for Elapsed<'_, M> {}

impl<M> fmt::Debug for Elapsed<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Elapsed(..)")
    }
}

impl<M> PartialEq<Time> for Elapsed<'_, M> {
    #[inline]
    fn eq(&self, bound: &Time) -> bool {
        self.partial_cmp(bound) == Some(Ordering::Equal)
    }
}

// Each operator asks its own question: a three-way comparison would split a piece in two.
impl<M> PartialOrd<Time> for Elapsed<'_, M> {
    #[inline]
    fn partial_cmp(&self, bound: &Time) -> Option<Ordering> {
        Some(if self.lt(bound) {
            Ordering::Less
        } else if self.le(bound) {
            Ordering::Equal
        } else {
            Ordering::Greater
        })
    }
    #[inline]
    fn lt(&self, bound: &Time) -> bool {
        self.below(bound.ticks())
    }
    #[inline]
    fn le(&self, bound: &Time) -> bool {
        self.below(bound.ticks().saturating_add(1))
    }
    #[inline]
    fn gt(&self, bound: &Time) -> bool {
        !self.le(bound)
    }
    #[inline]
    fn ge(&self, bound: &Time) -> bool {
        !self.lt(bound)
    }
}

impl<M> PartialEq<Elapsed<'_, M>> for Time {
    #[inline]
    fn eq(&self, elapsed: &Elapsed<'_, M>) -> bool {
        elapsed == self
    }
}

impl<M> PartialOrd<Elapsed<'_, M>> for Time {
    #[inline]
    fn partial_cmp(&self, elapsed: &Elapsed<'_, M>) -> Option<Ordering> {
        elapsed.partial_cmp(self).map(Ordering::reverse)
    }
    #[inline]
    fn lt(&self, elapsed: &Elapsed<'_, M>) -> bool {
        elapsed > self
    }
    #[inline]
    fn le(&self, elapsed: &Elapsed<'_, M>) -> bool {
        elapsed >= self
    }
    #[inline]
    fn gt(&self, elapsed: &Elapsed<'_, M>) -> bool {
        elapsed < self
    }
    #[inline]
    fn ge(&self, elapsed: &Elapsed<'_, M>) -> bool {
        elapsed <= self
    }
}
