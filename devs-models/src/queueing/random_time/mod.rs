//! The usual distributions of a duration.

mod text;

use std::sync::Arc;

use devs_runtime::rand::RngExt;
use devs_runtime::rand_distr::{Exp1, Gamma, LogNormal};
use devs_runtime::{RandomStream, Time};

use super::error::require;
use super::{QueueingError, Timing};
use crate::queueing::horizon;

/// A distribution of durations, for a part or for an atomic of your own.
///
/// Its text is the call that makes it, so a parameter of this type takes `--set 'talk=erlang(2, 180)'`,
/// or such a string in a plan or a table. A plain time is a constant. A draw beyond the horizon is
/// `NEVER`.
///
/// ```
/// use devs::models::queueing::RandomTime;
/// use devs::prelude::*;
///
/// #[atomic]
/// #[derive(Debug)]
/// struct Lamp { life: RandomTime }
///
/// #[atomic]
/// impl Atomic for Lamp {
///     fn start(&mut self, cx: &mut Cx<Self>) -> Time { self.life.sample(cx.rng()) }
/// }
///
/// let life = RandomTime::uniform(Time::secs(900), Time::secs(1100));
/// assert_eq!(life, "uniform(900, 1100)".parse()?);
/// assert!(Simulation::new(Lamp { life }).next_event() >= Time::secs(900));
/// # Ok::<(), devs::BoxError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct RandomTime(Law);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Law {
    Constant(Time),
    Exponential(Time),
    Erlang(u32, Time),
    Uniform([Time; 2]),
    Triangular([Time; 3]),
    Lognormal([Time; 2]),
    Empirical(Arc<[Time]>),
}

impl RandomTime {
    /// A duration that never ends.
    pub const NEVER: Self = Self::constant(Time::NEVER);

    /// Always `time`. It draws no number.
    #[must_use]
    pub const fn constant(time: Time) -> Self {
        Self(Law::Constant(time))
    }

    /// Exponential with this mean, which may be `NEVER`.
    #[must_use]
    pub const fn exponential(mean: Time) -> Self {
        Self(if mean.is_never() { Law::Constant(mean) } else { Law::Exponential(mean) })
    }

    /// The sum of `phases` exponentials, whose mean in all is `mean`.
    ///
    /// # Panics
    /// If there is no phase, or `mean` is `NEVER`.
    #[must_use]
    #[track_caller]
    pub fn erlang(phases: u32, mean: Time) -> Self {
        Self::sensible(Law::Erlang(phases, mean))
    }

    /// Each tick from `least` to `most` alike.
    ///
    /// # Panics
    /// If they are out of order, or one is `NEVER`.
    #[must_use]
    #[track_caller]
    pub fn uniform(least: Time, most: Time) -> Self {
        Self::sensible(Law::Uniform([least, most]))
    }

    /// From `least` to `most`, and likeliest at `mode`.
    ///
    /// # Panics
    /// If they are out of order, or one is `NEVER`.
    #[must_use]
    #[track_caller]
    pub fn triangular(least: Time, mode: Time, most: Time) -> Self {
        Self::sensible(Law::Triangular([least, mode, most]))
    }

    /// Lognormal, by the mean and the standard deviation of the duration itself.
    ///
    /// # Panics
    /// If `mean` is zero, or either is `NEVER`.
    #[must_use]
    #[track_caller]
    pub fn lognormal(mean: Time, deviation: Time) -> Self {
        Self::sensible(Law::Lognormal([mean, deviation]))
    }

    /// One of the `observed` durations, each alike.
    ///
    /// # Panics
    /// If there is none.
    #[must_use]
    #[track_caller]
    pub fn empirical(observed: impl IntoIterator<Item = Time>) -> Self {
        Self::sensible(Law::Empirical(observed.into_iter().collect()))
    }

    #[track_caller]
    fn sensible(law: Law) -> Self {
        match Self::checked(law) {
            Ok(time) => time,
            Err(error) => panic!("{error}"),
        }
    }

    fn checked(law: Law) -> Result<Self, QueueingError> {
        let rise = |times: &[Time]| times.is_sorted() && !times.contains(&Time::NEVER);
        let (holds, need) = match &law {
            Law::Constant(_) | Law::Exponential(_) => (true, ""),
            Law::Erlang(phases, mean) => {
                (*phases > 0 && !mean.is_never(), "at least one phase and a finite mean")
            }
            Law::Uniform(times) => (rise(times), "finite times, the least first"),
            Law::Triangular(times) => (rise(times), "finite times in the order least, mode, most"),
            Law::Lognormal(times) => (
                times[0] > Time::ZERO && !times.contains(&Time::NEVER),
                "finite times, and a mean above zero",
            ),
            Law::Empirical(times) => (!times.is_empty(), "at least one time"),
        };
        let time = Self(law);
        require(holds, || format!("`{time}` needs {need}"))?;
        Ok(time)
    }

    /// Draws a duration: `cx.set_timer(patience.sample(cx.rng()), ..)`.
    #[inline(always)]
    pub fn sample(&self, rng: &mut RandomStream) -> Time {
        match self.0 {
            Law::Constant(time) => time,
            Law::Exponential(mean) => scaled(mean, rng.sample(Exp1)),
            _ => self.sample_other(rng),
        }
    }

    fn sample_other(&self, rng: &mut RandomStream) -> Time {
        match self.0 {
            Law::Constant(_) | Law::Exponential(_) => self.sample(rng),
            Law::Erlang(phases @ ..=4, mean) => {
                let sum: f64 = (0..phases).map(|_| rng.sample::<f64, _>(Exp1)).sum();
                scaled(mean, sum / f64::from(phases))
            }
            Law::Erlang(phases, mean) => {
                let gamma = Gamma::new(f64::from(phases), 1.0 / f64::from(phases));
                mean.mul_f64(rng.sample(gamma.expect("there is a phase")))
            }
            Law::Uniform([least, most]) => {
                Time::from_ticks(rng.random_range(least.ticks()..=most.ticks()))
            }
            Law::Triangular([least, mode, most]) => {
                // On either side of the mode, the distance from the end has a linear density.
                let (side, part): (f64, f64) = (rng.random(), rng.random());
                if side < (mode - least).ratio(most - least) {
                    least + (mode - least).mul_f64(part.sqrt())
                } else {
                    most - (most - mode).mul_f64(part.sqrt())
                }
            }
            Law::Lognormal([mean, deviation]) => {
                let unit = LogNormal::from_mean_cv(1.0, deviation.ratio(mean));
                mean.mul_f64(rng.sample(unit.expect("the mean is above zero")))
            }
            Law::Empirical(ref times) => times[rng.random_range(0..times.len() as u64) as usize],
        }
    }

    /// The mean of the draws, rounded down to a tick.
    #[must_use]
    pub fn mean(&self) -> Time {
        let times: &[Time] = match &self.0 {
            Law::Constant(mean) | Law::Exponential(mean) => return *mean,
            Law::Erlang(_, mean) | Law::Lognormal([mean, _]) => return *mean,
            Law::Uniform(times) => times,
            Law::Triangular(times) => times,
            Law::Empirical(times) if times.contains(&Time::NEVER) => return Time::NEVER,
            Law::Empirical(times) => times,
        };
        let sum: u128 = times.iter().map(|time| u128::from(time.ticks())).sum();
        Time::from_ticks((sum / times.len() as u128) as u64)
    }
}

/// [`Time::mul_f64`] without its checks, for a finite time and a factor that is not negative.
#[inline(always)]
fn scaled(time: Time, factor: f64) -> Time {
    horizon::ticks(time.ticks() as f64 * factor)
}

impl From<Time> for RandomTime {
    fn from(time: Time) -> Self {
        Self::constant(time)
    }
}

impl<J> Timing<J> for RandomTime {
    #[inline(always)]
    fn draw(&mut self, _: &J, rng: &mut RandomStream) -> Time {
        self.sample(rng)
    }
}
