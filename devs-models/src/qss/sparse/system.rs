//! How a large system is stated.

use std::fmt::Debug;

use devs_runtime::Time;

use super::{SparseState, SparseStateMut};
use crate::qss::system::no_indicator;
use crate::qss::{Moment, Threshold};

/// Differential equations of any number, each of which reads a few variables.
///
/// The system itself never changes, so that all that can change a rate is in its dependencies.
/// Keep a mode or an input in a variable whose derivative is 0.
///
/// ```
/// # use devs_models::qss::*;
/// # use devs_runtime::{Simulation, Time};
/// /// Tanks in series, the first of which is fed at a concentration of 1.
/// #[derive(Debug)]
/// struct Cascade;
///
/// impl SparseSystem for Cascade {
///     fn derivative(&self, tank: usize, _: &Moment, state: &SparseState) -> f64 {
///         let feed = if tank == 0 { 1.0 } else { state.get(tank - 1) };
///         feed - state.get(tank)
///     }
///
///     fn dependencies(&self, tank: usize) -> impl IntoIterator<Item = usize> {
///         tank.checked_sub(1)
///     }
///
///     fn thresholds(&self) -> Vec<Threshold> {
///         vec![Threshold::rising(99, 0.5)]
///     }
/// }
///
/// let tanks = SparseOde::liqss2(Cascade, vec![0.0; 100], vec![1e-4; 100]);
/// let crossings = Simulation::new(tanks).run_until(Time::secs(120))?;
/// assert_eq!(format!("{:.1}", crossings[0].0.as_secs_f64()), "99.7");
/// # Ok::<(), devs_runtime::Error>(())
/// ```
pub trait SparseSystem: Debug + Send + Sync {
    /// The derivative of one variable.
    fn derivative(&self, variable: usize, time: &Moment, state: &SparseState<'_>) -> f64;

    /// The other variables that this one's derivative may read. Reading any other fails the run.
    fn dependencies(&self, variable: usize) -> impl IntoIterator<Item = usize>;

    /// The first date after `now` at which a derivative that reads the time jumps or turns a
    /// corner. No step of such a variable passes it.
    fn next_break(&self, _now: Time) -> Time {
        Time::NEVER
    }

    /// Whether, until the next break, each derivative is a constant plus multiples of the variables
    /// and of the time. The derivatives of such a system are never probed.
    fn is_linear(&self) -> bool {
        false
    }

    /// The thresholds to watch. It is called once.
    fn thresholds(&self) -> Vec<Threshold> {
        Vec::new()
    }

    /// The function that [`Threshold::indicator_rising`] or
    /// [`indicator_falling`](Threshold::indicator_falling) watches under this number.
    fn indicator(&self, number: usize, _time: &Moment, _state: &SparseState<'_>) -> f64 {
        no_indicator(number)
    }

    /// The variables that an indicator may read. Reading any other fails the run.
    fn indicator_dependencies(&self, _number: usize) -> impl IntoIterator<Item = usize> {
        []
    }

    /// The threshold at this position has been reached. Any variables may jump.
    fn cross(&self, _threshold: usize, _state: &mut SparseStateMut<'_>) {}
}
