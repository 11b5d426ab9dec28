//! What a system watches.

use std::fmt;

use super::roots::rise;
use super::{Signal3, Variable};

/// A level that a variable may pass in one direction, or a zero of any function.
///
/// Only continuous motion crosses it: a jump, or a start exactly on it, does not.
#[derive(Clone, Copy, PartialEq)]
pub struct Threshold {
    /// The position of the variable, or the number of the indicator.
    pub(super) watched: usize,
    pub(super) is_indicator: bool,
    pub(super) level: f64,
    /// 1 upwards, -1 downwards.
    pub(super) sign: f64,
}

impl Threshold {
    /// The variable at this position comes up to `level`.
    #[must_use]
    pub fn rising(variable: usize, level: f64) -> Self {
        Self { watched: variable, is_indicator: false, level, sign: 1.0 }
    }

    /// The variable at this position comes down to `level`.
    #[must_use]
    pub fn falling(variable: usize, level: f64) -> Self {
        Self { sign: -1.0, ..Self::rising(variable, level) }
    }

    /// The system's [`indicator`](super::System::indicator) with this number comes up to zero.
    #[must_use]
    pub fn indicator_rising(number: usize) -> Self {
        Self { is_indicator: true, ..Self::rising(number, 0.0) }
    }

    /// The system's [`indicator`](super::System::indicator) with this number comes down to zero.
    #[must_use]
    pub fn indicator_falling(number: usize) -> Self {
        Self { is_indicator: true, ..Self::falling(number, 0.0) }
    }

    #[track_caller]
    pub(super) fn check(&self, size: usize) {
        let variable = self.watched;
        assert!(
            self.is_indicator || variable < size,
            "a threshold watches variable {variable} of a system of {size}"
        );
    }

    /// Below zero while `value` is short of the level.
    #[inline]
    pub(super) fn side(&self, value: f64) -> f64 {
        self.sign * (value - self.level)
    }

    /// When `variable` would reach the level, with this derivative.
    #[inline]
    pub(super) fn reached_by(&self, variable: &Variable, derivative: Signal3) -> f64 {
        rise(variable.method.order(), self.side(variable.value), self.sign, derivative)
    }
}

impl fmt::Debug for Threshold {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Threshold")
            .field(if self.is_indicator { "indicator" } else { "variable" }, &self.watched)
            .field("level", &self.level)
            .field("sign", &self.sign)
            .finish()
    }
}
