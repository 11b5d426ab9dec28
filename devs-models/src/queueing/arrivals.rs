//! Arrivals whose rate and classes follow the clock.

use devs_macros::atomic;
use devs_runtime::rand::RngExt;
use devs_runtime::rand_distr::Exp1;
use devs_runtime::{Atomic, Bag, Cx, Next, Outputs, RandomStream, Time};

use super::error::require;
use super::horizon;
use super::{Job, QueueingError, RandomTime, Timetable};

/// Makes [`Job`]s of several classes, at a rate that may follow a table.
///
/// ```
/// use devs::models::queueing::*;
/// use devs::prelude::*;
///
/// // Open from 9 to 17 each day, with 30 customers an hour; one in five is of class 0.
/// let open = [(Time::hours(9), 30.0 / 3600.0), (Time::hours(17), 0.0)];
/// let arrivals = Arrivals::poisson(Timetable::repeating(Time::hours(24), open)?)?;
/// let jobs = Simulation::new(arrivals.shares(vec![0.2, 0.8])?).run_until(Time::hours(24))?;
/// assert!(jobs[0].0 >= Time::hours(9) && (200..280).contains(&jobs.len()));
/// # Ok::<(), devs::BoxError>(())
/// ```
#[atomic]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Arrivals {
    /// Makes no more.
    #[input]
    stop: (),
    /// A new job.
    #[output]
    job: Job,
    gaps: Gaps,
    shares: Option<Timetable<Vec<f64>>>,
    /// The class of the next job.
    class: u32,
    made: u64,
    limit: u64,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Gaps {
    Independent(RandomTime),
    /// The mean gap in ticks, if the rate never changes.
    Steady(f64),
    Poisson {
        rates: Timetable<f64>,
        /// The mean number of arrivals in a period, if the table repeats.
        each_period: Option<f64>,
    },
}

impl Arrivals {
    /// A job after each of these gaps.
    pub fn new(gaps: impl Into<RandomTime>) -> Self {
        Self::with(Gaps::Independent(gaps.into()))
    }

    /// Poisson arrivals, at a rate or a table of rates. A rate counts jobs in a unit of time.
    ///
    /// # Errors
    /// If a rate is negative or not finite.
    pub fn poisson(rates: impl Into<Timetable<f64>>) -> Result<Self, QueueingError> {
        let rates: Timetable<f64> = rates.into();
        let (mut sum, mut end) = (0.0, rates.period());
        for &(start, rate) in rates.rows().iter().rev() {
            require(rate >= 0.0 && rate.is_finite(), || {
                format!("the rate from {start} on is {rate}, but must be finite and not negative")
            })?;
            sum += rate * (std::mem::replace(&mut end, start) - start).as_secs_f64();
        }
        let ticks = Time::secs(1).ticks() as f64;
        if let [(_, rate)] = *rates.rows()
            && (ticks / rate).is_finite()
        {
            return Ok(Self::with(Gaps::Steady(ticks / rate)));
        }
        let each_period = Some(sum).filter(|sum| sum.is_finite() && *sum > 0.0);
        Ok(Self::with(Gaps::Poisson { rates, each_period }))
    }

    fn with(gaps: Gaps) -> Self {
        Self { gaps, shares: None, class: 0, made: 0, limit: u64::MAX }
    }

    /// Draws each job's class, from 0, in proportion to these weights or to a table of them.
    ///
    /// # Errors
    /// If a weight is negative or not finite, or at some date none is above zero.
    pub fn shares(self, shares: impl Into<Timetable<Vec<f64>>>) -> Result<Self, QueueingError> {
        let shares: Timetable<Vec<f64>> = shares.into();
        for (start, weights) in shares.rows() {
            let sum: f64 = weights.iter().sum();
            require(weights.iter().all(|&w| w >= 0.0) && sum.is_finite() && sum > 0.0, || {
                format!(
                    "the shares from {start} on are {weights:?}, but must be finite and not \
                     negative, with one above zero"
                )
            })?;
        }
        Ok(Self { shares: Some(shares), ..self })
    }

    /// Makes at most `jobs`.
    #[must_use]
    pub fn limit(self, jobs: u64) -> Self {
        Self { limit: jobs, ..self }
    }

    /// Draws the next job, and gives the time until it comes.
    #[inline(always)]
    fn draw(&mut self, now: Time, rng: &mut RandomStream) -> Time {
        let date = match &self.gaps {
            _ if self.made == self.limit => Time::NEVER,
            Gaps::Independent(gaps) => now.saturating_add(gaps.sample(rng)),
            Gaps::Steady(gap) => {
                now.saturating_add(horizon::ticks(rng.sample::<f64, _>(Exp1) * gap))
            }
            Gaps::Poisson { rates, each_period } => {
                when_integral_reaches(rng.sample(Exp1), rates, *each_period, now)
            }
        };
        if let Some(shares) = &self.shares {
            self.class = class(shares.at(date), rng.random());
        }
        date - now
    }
}

/// The date at which the integral of `rates` from `date` comes to `amount`.
fn when_integral_reaches(
    mut amount: f64,
    rates: &Timetable<f64>,
    each_period: Option<f64>,
    mut date: Time,
) -> Time {
    if let Some(each) = each_period.filter(|&each| amount > each) {
        let skipped = rates.period().ticks().saturating_mul((amount / each) as u64);
        date = date.saturating_add(Time::from_ticks(skipped));
        amount = amount.rem_euclid(each);
    }
    while !date.is_never() {
        let (&rate, end) = rates.holding(date);
        if rate > 0.0 {
            let arrival = date.saturating_add(horizon::delay(amount / rate));
            if arrival < end {
                return arrival;
            }
            amount = (amount - rate * (end - date).as_secs_f64()).max(0.0);
        }
        date = end;
    }
    Time::NEVER
}

/// The class in whose share `fraction`, which is below 1, falls.
fn class(weights: &[f64], fraction: f64) -> u32 {
    let (drawn, mut sum) = (fraction * weights.iter().sum::<f64>(), 0.0);
    let passed = weights.iter().filter(|&&weight| {
        sum += weight;
        sum <= drawn
    });
    passed.count().min(weights.len() - 1) as u32
}

#[atomic]
impl Atomic for Arrivals {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.draw(cx.now(), cx.rng())
    }

    #[inline]
    fn output(&self, out: &mut Outputs<Self>, cx: &Cx<Self>) {
        out.send(ArrivalsOutput::Job(Job { id: self.made, class: self.class, created: cx.now() }));
    }

    #[inline(always)]
    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.made += 1;
        self.draw(cx.now(), cx.rng())
    }

    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::After(Time::NEVER)
    }

    /// How many jobs it has made.
    #[observe]
    pub fn made(&self) -> u64 {
        self.made
    }
}
