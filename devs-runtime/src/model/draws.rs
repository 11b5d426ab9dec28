//! Delays and choices that a model leaves open. The oracle decides them, or else the random stream.

use core::ops::RangeInclusive;

use rand::RngExt;
use smallvec::SmallVec;

use super::advance::{Advance, Delays};
use super::atomic::Next;
use super::cx::Cx;
use super::declared::Declared;
use crate::{BoxError, Time};

/// The open delays that have been returned in one transition.
///
/// The methods of `Atomic` return a `Time`, which must not reveal a delay. So in its place they
/// return a token: the last date, less its position here.
pub(crate) type Deferred = SmallVec<[Delays; 2]>;

impl<M: Declared> Cx<'_, M> {
    /// A number below `options`. A plain run draws uniformly, and `verify` tries each.
    ///
    /// ```
    /// use devs::prelude::*;
    /// use devs::verify::Verifier;
    ///
    /// #[atomic]
    /// #[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
    /// struct Die { face: usize }
    ///
    /// #[atomic(forkable)]
    /// impl Atomic for Die {
    ///     fn start(&mut self, cx: &mut Cx<Self>) -> Time {
    ///         self.face = 1 + cx.choose(6);
    ///         Time::NEVER
    ///     }
    /// }
    ///
    /// assert!((1..=6).contains(&Simulation::new(Die::default()).model().face));
    /// let report = Verifier::new(Die::default()).possibly("a six", |die| die.face == 6).run()?;
    /// assert_eq!((report.holds("a six"), report.states), (Some(true), 6));
    /// # Ok::<(), devs::BoxError>(())
    /// ```
    ///
    /// # Panics
    /// If `options` is zero.
    #[track_caller]
    pub fn choose(&mut self, options: usize) -> usize {
        assert!(options > 0, "`cx.choose(0)` has nothing to choose from");
        match self.oracle {
            _ if options == 1 => 0,
            Some(oracle) => self.or_fail(oracle.choose(options), 0),
            // Through `u64`, so that the draw is the same whatever the size of a pointer.
            None => self.stream().random_range(0..options as u64) as usize,
        }
    }

    /// True with this probability. `verify` tries both, unless it is 0 or 1.
    ///
    /// # Panics
    /// If `probability` is not from 0 to 1.
    #[track_caller]
    pub fn chance(&mut self, probability: f64) -> bool {
        assert!((0.0..=1.0).contains(&probability), "the chance {probability} is not from 0 to 1");
        match self.oracle {
            _ if probability == 0.0 || probability == 1.0 => probability == 1.0,
            Some(oracle) => self.or_fail(oracle.choose(2), 0) == 1,
            None => self.stream().random_bool(probability),
        }
    }

    /// As [`set_timer`](Self::set_timer), after any of `delays`. A plain run draws uniformly, and
    /// `verify` tries each.
    ///
    /// # Panics
    /// If the range is empty, or ends at `NEVER`.
    #[track_caller]
    pub fn set_timer_within(&mut self, delays: RangeInclusive<Time>, timer: M::Timer) {
        let least = *delays.start();
        let delay = Advance::within(delays).0.map_or_else(|open| self.draw(open), |_| least);
        self.set_timer(delay, timer);
    }

    fn draw(&mut self, delays: Delays) -> Time {
        match self.oracle {
            Some(oracle) => self.or_fail(oracle.delay(delays), delays.least),
            None => delays.draw(self.stream()),
        }
    }

    fn or_fail<T>(&mut self, decided: Result<T, BoxError>, otherwise: T) -> T {
        decided.unwrap_or_else(|refusal| {
            self.fail(refusal);
            otherwise
        })
    }

    /// What a method of `Atomic` returns for `advance`.
    #[inline]
    pub(crate) fn defer(&mut self, advance: Advance) -> Next {
        advance.0.unwrap_or_else(|delays| {
            let deferred = self.deferred.as_mut().expect("`#[atomic]` has seen the `Advance`");
            deferred.push(delays);
            Next::After(Time::from_ticks(Time::MAX.ticks() - (deferred.len() as u64 - 1)))
        })
    }

    /// What is left of the first time advance, which may be a token, once `elapsed` has passed.
    #[inline]
    pub(crate) fn left_of(&mut self, advance: Time, elapsed: Time) -> Time {
        let position = usize::try_from(Time::MAX.ticks().wrapping_sub(advance.ticks())).ok();
        let open = self.deferred.as_mut().zip(position).and_then(|(all, at)| all.get_mut(at));
        let most = open.as_ref().map_or(advance, |delays| delays.most);
        // The rest of the horizon is for the time that is still to elapse.
        assert!(
            elapsed.ticks() <= 1 << 62,
            "the initial elapsed time {elapsed} is beyond a quarter of the horizon"
        );
        assert!(
            elapsed <= most,
            "the initial elapsed time {elapsed} is beyond the first time advance, {most}"
        );
        let Some(delays) = open else { return advance - elapsed };
        (delays.least, delays.most) = (delays.least.saturating_sub(elapsed), most - elapsed);
        if delays.least == delays.most { delays.least } else { advance }
    }

    /// `delay` itself or, if it is a token, a draw from what it stands for.
    #[inline(always)]
    pub(crate) fn resolve(&mut self, delay: Time) -> Time {
        let position = Time::MAX.ticks().wrapping_sub(delay.ticks());
        let open = self.deferred.as_ref().and_then(|all| all.get(usize::try_from(position).ok()?));
        open.copied().map_or(delay, |delays| self.draw(delays))
    }
}
