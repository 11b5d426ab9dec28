//! How a system of differential equations is stated.

use std::fmt::Debug;

/// `N` ordinary differential equations, with events at thresholds.
///
/// The implementing type holds the parameters and any discrete mode. For time, or for an input, add
/// a variable whose derivative is 1, or 0.
pub trait System<const N: usize>: Debug + Send + Sync {
    /// The derivative of each variable.
    fn derivatives(&self, state: [f64; N]) -> [f64; N];

    /// The thresholds to watch. It is called at the start and after each crossing.
    fn thresholds(&self) -> Vec<Threshold> {
        Vec::new()
    }

    /// The threshold at this position has been reached. The mode and the state may change at once.
    fn cross(&mut self, _threshold: usize, _state: &mut [f64; N]) {}
}

/// A level that a variable may pass in one direction.
///
/// Only continuous motion crosses it: a jump, or a start exactly on it, does not.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Threshold {
    pub(super) variable: usize,
    pub(super) level: f64,
    /// 1 upwards, -1 downwards.
    pub(super) sign: f64,
}

impl Threshold {
    /// The variable at this position comes up to `level`.
    #[must_use]
    pub fn rising(variable: usize, level: f64) -> Self {
        Self { variable, level, sign: 1.0 }
    }

    /// The variable at this position comes down to `level`.
    #[must_use]
    pub fn falling(variable: usize, level: f64) -> Self {
        Self { variable, level, sign: -1.0 }
    }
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
