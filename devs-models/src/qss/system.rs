//! How a system of differential equations is stated.

use std::cell::Cell;
use std::fmt::Debug;

use devs_runtime::Time;

use super::Threshold;
use super::probes::TICK;

/// `N` ordinary differential equations, with events at thresholds.
///
/// The implementing type holds the parameters and any discrete mode. For an input, add a variable
/// whose derivative is 0.
///
/// ```
/// # use devs_models::qss::*;
/// # use devs_runtime::{Simulation, Time};
/// /// A drug that decays, and is infused until date 2.
/// #[derive(Debug)]
/// struct Dose;
///
/// impl System<1> for Dose {
///     fn derivatives(&self, [amount]: [f64; 1]) -> [f64; 1] {
///         [-amount]
///     }
///
///     fn forcing(&self, time: &Moment, _: [f64; 1]) -> [f64; 1] {
///         [if time.secs() < 2.0 { 1.0 } else { 0.0 }]
///     }
///
///     fn thresholds(&self) -> Vec<Threshold> {
///         vec![Threshold::falling(0, 0.5)]
///     }
/// }
///
/// let crossings = Simulation::new(Ode::qss3(Dose, [0.0], [1e-6])).run_until(Time::secs(5))?;
/// assert_eq!(format!("{:.4}", crossings[0].0.as_secs_f64()), "2.5477");
/// # Ok::<(), devs_runtime::Error>(())
/// ```
pub trait System<const N: usize>: Debug + Send + Sync {
    /// The derivative of each variable.
    fn derivatives(&self, state: [f64; N]) -> [f64; N];

    /// The terms that depend on the time, which are added to the derivatives.
    fn forcing(&self, _time: &Moment, _state: [f64; N]) -> [f64; N] {
        // Adding this zero changes no float, not even the sign of another zero.
        [-0.0; N]
    }

    /// The first date after `now` at which the forcing jumps or turns a corner. No step passes it.
    fn next_break(&self, _now: Time) -> Time {
        Time::NEVER
    }

    /// Whether, until the next break or crossing, each rate is a constant plus multiples of the
    /// variables and of the time. The rates of such a system are never probed.
    fn is_linear(&self) -> bool {
        false
    }

    /// The thresholds to watch. It is called at the start and after each crossing.
    fn thresholds(&self) -> Vec<Threshold> {
        Vec::new()
    }

    /// The function that [`Threshold::indicator_rising`] or
    /// [`indicator_falling`](Threshold::indicator_falling) watches under this number.
    fn indicator(&self, number: usize, _time: &Moment, _state: [f64; N]) -> f64 {
        no_indicator(number)
    }

    /// The threshold at this position has been reached. The mode and the state may change at once.
    fn cross(&mut self, _threshold: usize, _state: &mut [f64; N]) {}
}

pub(super) fn no_indicator(number: usize) -> ! {
    panic!("a threshold watches indicator {number}, but the system does not define `indicator`")
}

/// The time from `now` to `date`, which a system gave as its next break.
pub(super) fn until_break(now: Time, date: Time) -> Time {
    assert!(date > now, "`next_break` gave {date}, which is not after {now}");
    date - now
}

/// The time, as an argument of the equations.
///
/// It notes whether it is read, so equations that leave it alone cost nothing while they rest.
#[derive(Debug)]
pub struct Moment {
    secs: Cell<f64>,
    read: Cell<bool>,
}

impl Moment {
    /// A moment at which to call equations of your own, as in a test.
    #[must_use]
    #[inline]
    pub fn new(secs: f64) -> Self {
        Self { secs: Cell::new(secs), read: Cell::new(false) }
    }

    /// The date of the simulation, in its unit of time.
    ///
    /// Rates are evaluated in the middle of a tick, so at a break `<` and `<=` agree.
    #[must_use]
    #[inline]
    pub fn secs(&self) -> f64 {
        self.read.set(true);
        self.secs.get()
    }

    #[inline(always)]
    pub(super) fn at(&self, secs: f64) -> &Self {
        self.secs.set(secs);
        self
    }

    #[inline(always)]
    pub(super) fn was_read(&self) -> bool {
        self.read.get()
    }
}

/// The middle of the tick that starts at `date`, or as near after its start as floats allow.
#[inline(always)]
pub(super) fn mid_tick(date: f64) -> f64 {
    date + super::variable::greater(date * (2.0 * f64::EPSILON), TICK / 2.0)
}

/// A threshold has been reached.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Crossing {
    /// Its position in [`System::thresholds`].
    pub threshold: usize,
    /// The variables, before [`System::cross`] changed any.
    pub state: Vec<f64>,
}
