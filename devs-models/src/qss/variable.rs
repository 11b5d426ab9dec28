//! One quantised variable: the arithmetic that every QSS model shares.

use std::fmt;

use devs_runtime::Time;

use super::roots::leave;
use super::{QssMethod, Signal3};

/// The integral of a polynomial, and the quantised polynomial that stays within a quantum of it.
///
/// Times are in units, from the date to which it was last advanced.
#[derive(Clone)]
pub(crate) struct Variable {
    pub(super) method: QssMethod,
    pub(super) absolute: f64,
    pub(super) relative: f64,
    pub(super) value: f64,
    /// What rounding has left out of `value`.
    pub(super) lost: f64,
    pub(super) derivative: Signal3,
    pub(super) quantised: Signal3,
}

impl Variable {
    #[track_caller]
    pub(crate) fn new(method: QssMethod, value: f64, quantum: f64) -> Self {
        assert!(
            quantum > 0.0 && quantum.is_finite(),
            "a quantum must be finite and above zero, not {quantum}"
        );
        let (derivative, quantised) = (Signal3::default(), value.into());
        Self { method, absolute: quantum, relative: 0.0, value, lost: 0.0, derivative, quantised }
    }

    #[track_caller]
    pub(super) fn set_relative(&mut self, share: f64) {
        assert!(
            (0.0..1.0).contains(&share),
            "a relative quantum must be at least zero and below one, not {share}"
        );
        self.relative = share;
    }

    #[inline(always)]
    pub(super) fn quantum(&self) -> f64 {
        greater(self.relative * self.value.abs(), self.absolute)
    }

    /// One over a time in which `quantised` moves by a quantum at most.
    #[inline(always)]
    pub(super) fn speed(&self, order: usize, quantised: Signal3) -> f64 {
        let speed = quantised.slope.abs() / self.quantum();
        if order == 3 { speed + (quantised.curvature.abs() / self.quantum()).sqrt() } else { speed }
    }

    #[inline]
    pub(crate) fn quantised(&self) -> Signal3 {
        self.quantised
    }

    #[inline(always)]
    pub(crate) fn value_after(&self, time: f64) -> f64 {
        self.value + self.derivative.integral(self.method.order(), time)
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self, time: f64) {
        self.advance_by(self.method.order(), time);
    }

    /// As `advance`, for a caller that knows the order at compile time.
    #[inline(always)]
    pub(crate) fn advance_by(&mut self, order: usize, time: f64) {
        self.add(self.derivative.integral(order, time));
        // Near the float's spacing every step rounds the same way.
        if self.lost.abs() >= self.absolute {
            let lost = std::mem::take(&mut self.lost);
            self.add(lost);
        }
        self.derivative = self.derivative.later(order, time);
        self.quantised = self.quantised.later(order, time);
    }

    #[inline(always)]
    fn add(&mut self, gain: f64) {
        let sum = self.value + gain;
        self.lost += gain - (sum - self.value);
        self.value = sum;
    }

    /// The explicit step: the quantised polynomial starts as the variable does.
    #[inline(always)]
    pub(crate) fn quantise(&mut self) {
        let (order, rate) = (self.method.order(), self.derivative);
        self.quantised = Signal3 {
            value: self.value_after(0.0),
            slope: if order > 1 { rate.at(order, 0.0) } else { 0.0 },
            curvature: if order > 2 { rate.slope } else { 0.0 },
        };
    }

    pub(crate) fn set(&mut self, value: f64) {
        (self.value, self.lost) = (value, 0.0);
        self.quantise();
    }

    #[inline]
    pub(crate) fn drive(&mut self, derivative: Signal3) {
        self.derivative = derivative;
    }

    /// The first tick at which the value is a quantum away from the quantised one.
    #[inline(always)]
    pub(crate) fn next_step(&self, order: usize) -> Time {
        Time::at_least_secs_f64(self.step_under(order, self.derivative))
    }

    /// When the value would be a quantum away from the quantised one, with this derivative.
    ///
    /// Panics if there is no answer, which a run reports with the model's path and the date.
    #[inline(always)]
    pub(super) fn step_under(&self, order: usize, derivative: Signal3) -> f64 {
        let (quantum, gap) = (self.quantum(), self.value - self.quantised.value);
        let drift = Signal3 {
            value: derivative.value - self.quantised.slope,
            slope: derivative.slope - self.quantised.curvature,
            ..derivative
        };
        let time = if gap.abs() >= quantum { 0.0 } else { leave(order, gap, quantum, drift) };
        if !(derivative.is_finite() && self.value.abs() * f64::EPSILON <= quantum) {
            self.check(derivative, time);
        }
        time
    }

    #[cold]
    fn check(&self, derivative: Signal3, step: f64) {
        let (value, quantum) = (self.value, self.quantum());
        assert!(
            value.is_finite() && derivative.is_finite(),
            "a QSS variable is not finite: its value is {value} and its derivative {}",
            derivative.value
        );
        let spacing = value.abs().next_up() - value.abs();
        assert!(
            quantum >= spacing || step.is_infinite(),
            "a quantum of {quantum:e} is below {spacing:e}, the spacing of floats at the value \
             {value:e}: give it a larger or a relative quantum"
        );
    }
}

/// `f64::min` without its care for NaN, which costs as much again.
#[inline(always)]
pub(super) fn lesser(one: f64, other: f64) -> f64 {
    if one < other { one } else { other }
}

#[inline(always)]
pub(super) fn greater(one: f64, other: f64) -> f64 {
    if one > other { one } else { other }
}

/// Traces show this text and checkpoints are recognised by it, so for QSS1 and QSS2 it is fixed.
impl fmt::Debug for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let order = self.method.order();
        let mut text = f.debug_struct("Variable");
        text.field("order", &format_args!("{}", ["First", "Second", "Third"][order - 1]));
        if self.method.is_implicit() {
            text.field("implicit", &true);
        }
        text.field("quantum", &self.absolute);
        if self.relative > 0.0 {
            text.field("relative", &self.relative);
        }
        text.field("value", &self.value);
        for (name, signal) in [("derivative", self.derivative), ("quantised", self.quantised)] {
            if order == 3 {
                text.field(name, &signal)
            } else {
                text.field(name, &signal.line())
            };
        }
        text.finish()
    }
}
