//! What an atomic's methods can ask of the simulator.

use std::fmt;

use super::agenda::Agenda;
use super::declared::{Declared, OutputOf};
use super::elapsed::{Elapsed, Judge, note_clock_read};
use super::forkable::ReadsClock;
use super::random::RandomStream;
use crate::{BoxError, Time};

/// The context of one call: the optional last parameter of every method of an atomic.
///
/// Transitions take `&mut Cx<Self>`. `output`, requests and observations take `&Cx<Self>`, through
/// which nothing can change.
pub struct Cx<'a, M: Declared> {
    pub(crate) now: Time,
    pub(crate) last: Time,
    /// The date of the internal event.
    pub(crate) due: Time,
    pub(crate) judge: Option<&'a dyn Judge>,
    pub(crate) random: Option<&'a mut RandomStream>,
    pub(crate) agenda: Option<&'a mut Agenda<OutputOf<M>, M::Timer>>,
    pub(crate) stop: bool,
    pub(crate) failure: Option<BoxError>,
}

const HIDDEN_USE: &str = "`#[atomic]` did not see this use of `cx`: pass `cx` on by name";

impl<'a, M: Declared> Cx<'a, M> {
    #[inline(always)]
    pub(crate) fn new(now: Time, last: Time, due: Time, judge: Option<&'a dyn Judge>) -> Self {
        Self { now, last, due, judge, random: None, agenda: None, stop: false, failure: None }
    }

    /// Becomes the context that follows a transition which returned `advance`.
    #[inline(always)]
    pub(crate) fn restart(&mut self, advance: Time) {
        self.last = self.now;
        self.due = Time::from_ticks(self.now.ticks().saturating_add(advance.ticks()));
    }

    /// The time since this atomic's last transition.
    #[must_use]
    #[inline]
    pub fn elapsed(&self) -> Elapsed<'_, M> {
        Elapsed::new(self.last, self.now, self.judge)
    }

    /// The date. A forkable model cannot read it.
    #[must_use]
    #[inline]
    pub fn now(&self) -> Time
    where
        M: ReadsClock,
    {
        note_clock_read(self.judge);
        self.now
    }

    /// The time left until the internal event, or `NEVER`. A forkable model cannot read it.
    #[must_use]
    #[inline]
    pub fn remaining(&self) -> Time
    where
        M: ReadsClock,
    {
        note_clock_read(self.judge);
        self.due - self.now
    }

    /// This atomic's own random generator. A forkable model has none.
    #[inline]
    pub fn rng(&mut self) -> &mut RandomStream
    where
        M: ReadsClock,
    {
        self.random.as_mut().expect(HIDDEN_USE)
    }

    /// Emits `output` in the next step of this date, ahead of anything from `output`.
    ///
    /// That step calls no `internal`, and moves neither the schedule nor the elapsed time.
    #[inline]
    pub fn send(&mut self, output: OutputOf<M>) {
        self.agenda.as_mut().expect(HIDDEN_USE).sent.push_back(output);
    }

    /// Has `timer` come due after `delay`. If an equal timer is pending, this moves it; a delay of
    /// `NEVER` cancels it.
    ///
    /// # Panics
    /// If the date would be beyond [`Time::MAX`].
    #[track_caller]
    pub fn set_timer(&mut self, delay: Time, timer: M::Timer) {
        if delay.is_never() {
            self.cancel_timer(timer);
        } else {
            let timers = &mut self.agenda.as_mut().expect(HIDDEN_USE).timers;
            timers.get_or_insert_default().set(self.now + delay, timer);
        }
    }

    /// Drops the pending timer that equals `timer`, and tells whether there was one.
    pub fn cancel_timer(&mut self, timer: M::Timer) -> bool {
        let timers = &mut self.agenda.as_mut().expect(HIDDEN_USE).timers;
        timers.as_mut().is_some_and(|timers| timers.cancel(&timer))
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
