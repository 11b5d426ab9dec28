//! A time advance that is only known within bounds.

use core::ops::RangeInclusive;

use rand::RngExt;
use rand_distr::Exp1;

use super::atomic::Next;
use super::random::RandomStream;
use crate::Time;

/// When the next internal event comes, where that may be left open.
///
/// A transition may return it in place of a [`Time`] or a [`Next`], which both convert into it. A
/// plain run draws the delay from the atomic's random stream, and `verify` tries every one. The
/// model never learns it, and so stays forkable.
///
/// ```
/// use devs::Advance;
/// use devs::prelude::*;
///
/// #[atomic]
/// #[derive(Debug, Default)]
/// struct Channel { #[input] put: u8, #[output] got: u8, held: u8 }
///
/// #[atomic(forkable)]
/// impl Atomic for Channel {
///     fn external(&mut self, bag: Bag<Self>) -> Advance {
///         bag.for_each(|ChannelInput::Put(byte)| self.held = byte);
///         Advance::within(Time::secs(1)..=Time::secs(3))
///     }
///
///     fn output(&self, out: &mut Outputs<Self>) {
///         out.send(ChannelOutput::Got(self.held));
///     }
/// }
///
/// let mut sim = Simulation::new(Channel::default());
/// sim.inject(Time::ZERO, ChannelInput::Put(7))?;
/// let (date, _) = sim.run_until(Time::NEVER)?[0];
/// assert!((Time::secs(1)..=Time::secs(3)).contains(&date));
/// # Ok::<(), devs::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Advance(pub(crate) Result<Next, Delays>);

/// The delays among which one is to be picked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Delays {
    /// The shortest.
    pub least: Time,
    /// The longest, or `NEVER` if there is no bound.
    pub most: Time,
    /// Without a bound, by how much a plain run's delay exceeds `least` on average.
    mean_extra: Time,
}

impl Advance {
    /// After any of `delays`. A plain run draws uniformly.
    ///
    /// # Panics
    /// If the range is empty, or ends at `NEVER`.
    #[track_caller]
    pub fn within(delays: RangeInclusive<Time>) -> Self {
        let (least, most) = delays.into_inner();
        assert!(least <= most, "the delays from {least} to {most} end before they begin");
        assert!(!most.is_never(), "the delays from {least} have no end; use `Advance::at_least`");
        match least == most {
            true => least.into(),
            false => Self(Err(Delays { least, most, mean_extra: Time::ZERO })),
        }
    }

    /// After `least` or any longer delay. A plain run adds an exponential time with the mean
    /// `mean_extra`.
    ///
    /// # Panics
    /// If either is `NEVER`.
    #[track_caller]
    pub fn at_least(least: Time, mean_extra: Time) -> Self {
        let is_finite = !least.is_never() && !mean_extra.is_never();
        assert!(is_finite, "`Advance::at_least` is of an event that comes, so it takes no `NEVER`");
        Self(Err(Delays { least, most: Time::NEVER, mean_extra }))
    }

    /// This advance, or `kept` if it is [`Next::Keep`]. Useful in a `confluent` of your own.
    pub fn or(self, kept: impl Into<Self>) -> Self {
        if self.0 == Ok(Next::Keep) { kept.into() } else { self }
    }
}

impl From<Next> for Advance {
    #[inline]
    fn from(next: Next) -> Self {
        Self(Ok(next))
    }
}

impl From<Time> for Advance {
    #[inline]
    fn from(delay: Time) -> Self {
        Self(Ok(Next::After(delay)))
    }
}

impl Delays {
    /// What a plain run picks.
    pub(crate) fn draw(self, random: &mut RandomStream) -> Time {
        let least = self.least.ticks();
        Time::from_ticks(if self.most.is_never() {
            let extra = self.mean_extra.ticks() as f64 * random.sample::<f64, _>(Exp1);
            least.saturating_add((extra + 0.5) as u64)
        } else {
            random.random_range(least..=self.most.ticks())
        })
    }
}
