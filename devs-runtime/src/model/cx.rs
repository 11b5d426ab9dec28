//! What an atomic's methods can ask of the simulator.

use core::cell::Cell;
use core::fmt;

use super::advance::Advance;
use super::agenda::Agenda;
use super::atomic::Next;
use super::declared::{Declared, OutputOf};
use super::draws::Deferred;
use super::elapsed::{Elapsed, note_clock_read};
use super::forkable::ReadsClock;
use super::random::RandomStream;
use crate::driver::Oracle;
use crate::{BoxError, Time};

/// The context of one call: the optional last parameter of every method of an atomic.
///
/// Transitions take `&mut Cx<Self>`. `output`, requests and observations take `&Cx<Self>`, through
/// which nothing can change.
///
/// ```
/// use devs::prelude::*;
///
/// /// Times each lap.
/// #[atomic]
/// #[derive(Debug)]
/// struct Stopwatch { #[input] lap: (), #[output] took: Time }
///
/// #[atomic]
/// impl Atomic for Stopwatch {
///     fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
///         cx.send(StopwatchOutput::Took(cx.elapsed().exact()));
///         Next::Keep
///     }
/// }
///
/// let mut sim = Simulation::new(Stopwatch {});
/// sim.inject(Time::secs(3), StopwatchInput::Lap)?;
/// sim.inject(Time::secs(5), StopwatchInput::Lap)?;
/// let laps = sim.run_until(Time::NEVER)?;
/// assert!(matches!(laps[1], (_, StopwatchOutput::Took(lap)) if lap == Time::secs(2)));
/// # Ok::<(), devs::Error>(())
/// ```
pub struct Cx<'a, M: Declared> {
    pub(crate) now: Time,
    pub(crate) dates: Cell<OwnDates>,
    pub(crate) oracle: Option<&'a dyn Oracle>,
    pub(crate) random: Option<&'a mut RandomStream>,
    pub(crate) agenda: Option<&'a mut Agenda<OutputOf<M>, M::Timer>>,
    pub(crate) deferred: Option<&'a mut Deferred>,
    pub(crate) stop: bool,
    pub(crate) failure: Option<BoxError>,
}

/// The dates of an atomic's last transition and of its internal event, as far as they are known.
#[derive(Clone, Copy)]
pub struct OwnDates {
    pub(crate) last: Option<Time>,
    pub(crate) due: Option<Time>,
    /// The initial elapsed time, which has been taken off `last`, modulo 2⁶⁴.
    pub(crate) initial: Time,
}

impl OwnDates {
    /// The same, if `initial` had already elapsed at the last transition.
    #[inline(always)]
    pub(crate) fn earlier_by(self, initial: Time) -> Self {
        let earlier = |last: Time| Time::from_ticks(last.ticks().wrapping_sub(initial.ticks()));
        Self { last: self.last.map(earlier), initial, ..self }
    }
}

/// What the simulator has not stored is never made up.
#[cold]
#[track_caller]
fn unstated(usage: &str) -> ! {
    panic!("`#[atomic]` does not know of this use of `cx`: add `uses({usage})` to it on the `impl`")
}

impl<'a, M: Declared> Cx<'a, M> {
    #[inline(always)]
    pub(crate) fn new(now: Time, dates: OwnDates, oracle: Option<&'a dyn Oracle>) -> Self {
        let (dates, random, agenda, deferred) = (Cell::new(dates), None, None, None);
        Self { now, dates, oracle, random, agenda, deferred, stop: false, failure: None }
    }

    /// In a `confluent` of your own, says that the internal transition has been made and has returned
    /// `advance`. From here on no time has elapsed, and `advance` remains.
    ///
    /// `#[atomic]` does this for a call of `self.external` that follows one of `self.internal` in
    /// `confluent` itself. Call it where those are in another function.
    #[inline(always)]
    pub fn after_internal(&self, advance: impl Into<Advance>) {
        let due = match advance.into().0 {
            Ok(Next::After(delay)) => Some(self.now.saturating_add(delay)),
            Ok(Next::Keep) | Err(_) => None,
        };
        self.dates.set(OwnDates { last: Some(self.now), due, initial: Time::ZERO });
    }

    /// The time since this atomic's last transition.
    #[must_use]
    #[inline]
    #[track_caller]
    pub fn elapsed(&self) -> Elapsed<'_, M> {
        let Some(last) = self.dates.get().last else { unstated("elapsed") };
        Elapsed::new(last, self.dates.get().initial, self.now, self.oracle)
    }

    /// The date. A forkable model cannot read it.
    #[must_use]
    #[inline]
    pub fn now(&self) -> Time
    where
        M: ReadsClock,
    {
        note_clock_read(self.oracle);
        self.now
    }

    /// The time left until the internal event, or `NEVER`. A forkable model cannot read it.
    #[must_use]
    #[inline]
    #[track_caller]
    pub fn remaining(&self) -> Time
    where
        M: ReadsClock,
    {
        note_clock_read(self.oracle);
        let Some(due) = self.dates.get().due else {
            panic!("no time remains yet: `internal` has returned an `Advance` that is still open")
        };
        due - self.now
    }

    /// This atomic's own random generator. A forkable model has none.
    #[inline]
    #[track_caller]
    pub fn rng(&mut self) -> &mut RandomStream
    where
        M: ReadsClock,
    {
        self.stream()
    }

    #[inline]
    #[track_caller]
    pub(crate) fn stream(&mut self) -> &mut RandomStream {
        let Some(random) = &mut self.random else { unstated("rng") };
        random
    }

    #[inline]
    #[track_caller]
    fn agenda(&mut self, usage: &str) -> &mut Agenda<OutputOf<M>, M::Timer> {
        let Some(agenda) = &mut self.agenda else { unstated(usage) };
        agenda
    }

    /// Emits `output` in the next step of this date, ahead of anything from `output`.
    ///
    /// That step calls no `internal`, and moves neither the schedule nor the elapsed time.
    #[inline]
    #[track_caller]
    pub fn send(&mut self, output: OutputOf<M>) {
        self.agenda("send").sent.push_back(output);
    }

    /// Has `timer` come due after `delay`. If an equal timer is pending, this moves it; a delay of
    /// `NEVER` cancels it.
    ///
    /// ```
    /// use devs::prelude::*;
    ///
    /// /// Says when a guest has been silent for 10.
    /// #[atomic]
    /// #[derive(Debug)]
    /// struct Host { #[input] heard: char, #[output] gone: char, #[timer] silent: char }
    ///
    /// #[atomic]
    /// impl Atomic for Host {
    ///     fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
    ///         for HostInput::Heard(guest) in bag {
    ///             cx.set_timer(Time::secs(10), HostTimer::Silent(guest));
    ///         }
    ///         Next::Keep
    ///     }
    ///
    ///     fn timer(&mut self, HostTimer::Silent(guest): HostTimer, cx: &mut Cx<Self>) -> Next {
    ///         cx.send(HostOutput::Gone(guest));
    ///         Next::Keep
    ///     }
    /// }
    ///
    /// let mut sim = Simulation::new(Host {});
    /// for (date, guest) in [(0, 'a'), (1, 'b'), (2, 'a')] {
    ///     sim.inject(Time::secs(date), HostInput::Heard(guest))?;
    /// }
    /// let gone = sim.run_until(Time::NEVER)?;
    /// assert!(matches!(gone[..], [(_, HostOutput::Gone('b')), (_, HostOutput::Gone('a'))]));
    /// # Ok::<(), devs::Error>(())
    /// ```
    ///
    /// # Panics
    /// If the date would be beyond [`Time::MAX`].
    #[track_caller]
    pub fn set_timer(&mut self, delay: Time, timer: M::Timer) {
        if delay.is_never() {
            self.cancel_timer(timer);
        } else {
            let date = self.now + delay;
            self.agenda("timers").timers.get_or_insert_default().set(date, timer);
        }
    }

    /// Drops the pending timer that equals `timer`, and tells whether there was one.
    #[track_caller]
    pub fn cancel_timer(&mut self, timer: M::Timer) -> bool {
        self.agenda("timers").timers.as_mut().is_some_and(|timers| timers.cancel(&timer))
    }

    /// Ends the run when this date is over.
    #[inline]
    pub fn stop(&mut self) {
        self.stop = true;
    }

    /// Ends the run after this step, with an error that carries this atomic's path and the date.
    pub fn fail(&mut self, error: impl Into<BoxError>) {
        self.failure.get_or_insert_with(|| error.into());
    }
}

impl<M: Declared> fmt::Debug for Cx<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cx").finish_non_exhaustive()
    }
}
