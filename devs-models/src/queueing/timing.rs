//! Where gaps and service times come from.

use std::collections::VecDeque;
use std::fmt::Debug;

use devs_runtime::rand_distr::{Distribution, Exp1};
use devs_runtime::{RandomStream, Time};

use super::horizon;
use super::{Job, RandomTime};

/// A series of delays: a constant [`Time`], a [`RandomTime`], [`ByClass`], [`Exponential`], [`Random`],
/// [`Listed`], or a type of your own that looks at the job.
pub trait Timing<J = ()>: Debug + Send + Sync {
    /// The next delay. `rng` is the stream of the atomic that asks.
    fn draw(&mut self, job: &J, rng: &mut RandomStream) -> Time;
}

impl<J> Timing<J> for Time {
    #[inline]
    fn draw(&mut self, _: &J, _: &mut RandomStream) -> Time {
        *self
    }
}

/// Exponential delays.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Exponential {
    rate: f64,
}

impl Exponential {
    /// Delays whose mean is 1 / `rate`.
    ///
    /// # Panics
    /// If `rate` is negative or NaN.
    #[must_use]
    #[track_caller]
    pub fn rate(rate: f64) -> Self {
        assert!(rate >= 0.0, "a rate must be zero or more, not {rate}");
        Self { rate: rate.abs() }
    }
}

impl<J> Timing<J> for Exponential {
    #[inline]
    fn draw(&mut self, _: &J, rng: &mut RandomStream) -> Time {
        let unit: f64 = Exp1.sample(rng);
        horizon::delay(unit / self.rate)
    }
}

/// Delays from any distribution of `rand_distr`, in the unit of time.
///
/// A negative sample ends the run with an error. To store one, turn on the `serde` feature of
/// `rand_distr`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Random<D>(pub D);

impl<J, D: Distribution<f64> + Debug + Send + Sync> Timing<J> for Random<D> {
    #[inline]
    fn draw(&mut self, _: &J, rng: &mut RandomStream) -> Time {
        horizon::delay(self.0.sample(rng))
    }
}

/// A distribution for each class of [`Job`], from 0. A job of another class fails the run.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ByClass(pub Vec<RandomTime>);

impl Timing<Job> for ByClass {
    #[inline]
    fn draw(&mut self, job: &Job, rng: &mut RandomStream) -> Time {
        let Some(time) = self.0.get(job.class as usize) else {
            panic!("{job:?} has no duration: there are {} classes, from 0", self.0.len())
        };
        time.sample(rng)
    }
}

/// The delays of a list, in order, and then `NEVER`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Listed(VecDeque<Time>);

impl FromIterator<Time> for Listed {
    fn from_iter<I: IntoIterator<Item = Time>>(delays: I) -> Self {
        Self(delays.into_iter().collect())
    }
}

impl<J> Timing<J> for Listed {
    fn draw(&mut self, _: &J, _: &mut RandomStream) -> Time {
        self.0.pop_front().unwrap_or(Time::NEVER)
    }
}
