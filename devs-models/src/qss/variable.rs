//! One quantised variable: the arithmetic that every QSS model shares.

use devs_runtime::Time;

/// A value that goes on in a straight line from the date at which it is sent.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Signal {
    /// The value at that date.
    pub value: f64,
    /// Its change in a unit of time; zero in QSS1.
    pub slope: f64,
}

impl Signal {
    /// The same line, seen `delay` later.
    #[must_use]
    #[inline]
    pub fn after(self, delay: Time) -> Self {
        Self { value: self.value + self.slope * delay.as_secs_f64(), ..self }
    }
}

impl From<f64> for Signal {
    /// A constant.
    #[inline]
    fn from(value: f64) -> Self {
        Self { value, slope: 0.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Order {
    First,
    Second,
}

/// The integral of a [`Signal`], and the quantised line that stays within a quantum of it.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Variable {
    pub(super) order: Order,
    pub(super) quantum: f64,
    pub(super) value: f64,
    pub(super) derivative: Signal,
    quantised: Signal,
}

impl Variable {
    #[track_caller]
    pub(crate) fn new(order: Order, value: f64, quantum: f64) -> Self {
        assert!(
            quantum > 0.0 && quantum.is_finite(),
            "a quantum must be finite and above zero, not {quantum}"
        );
        Self { order, quantum, value, derivative: Signal::default(), quantised: value.into() }
    }

    #[inline]
    pub(crate) fn quantised(&self) -> Signal {
        self.quantised
    }

    /// What a step after `delay` would announce.
    #[inline]
    pub(crate) fn after(&self, delay: Time) -> Signal {
        let (time, Signal { value: rate, slope }) = (delay.as_secs_f64(), self.derivative);
        let value = self.value + (rate + slope * time / 2.0) * time;
        Signal { value, slope: if self.order == Order::First { 0.0 } else { rate + slope * time } }
    }

    #[inline]
    pub(crate) fn advance(&mut self, delay: Time) {
        self.value = self.after(delay).value;
        self.derivative = self.derivative.after(delay);
        self.quantised = self.quantised.after(delay);
    }

    #[inline]
    pub(crate) fn quantise(&mut self) {
        self.quantised = self.after(Time::ZERO);
    }

    pub(crate) fn set(&mut self, value: f64) {
        self.value = value;
        self.quantise();
    }

    #[inline]
    pub(crate) fn drive(&mut self, derivative: Signal) {
        self.derivative = derivative;
    }

    /// When the value will be a quantum away from the quantised line.
    ///
    /// Panics if the variable is not finite, which a run reports with the model's path and the date.
    #[inline]
    pub(crate) fn next_step(&self) -> Time {
        let Self { value, derivative, quantised, quantum, .. } = *self;
        assert!(
            (value + derivative.value + derivative.slope).is_finite(),
            "a QSS variable is not finite: its value is {value} and its derivative {}",
            derivative.value
        );
        let (gap, drift) = (value - quantised.value, derivative.value - quantised.slope);
        if gap.abs() >= quantum {
            return Time::ZERO;
        }
        let above = rise(gap - quantum, drift, derivative.slope);
        above.min(rise(-gap - quantum, -drift, -derivative.slope))
    }
}

/// The first tick from now at which `start + speed·t + acceleration·t²/2` has risen through zero.
#[inline]
pub(super) fn rise(start: f64, speed: f64, acceleration: f64) -> Time {
    let time = if acceleration == 0.0 {
        if speed > 0.0 { -start / speed } else { f64::INFINITY }
    } else {
        // The speed at the rising root. Each branch avoids a difference of near equals.
        let then = (speed * speed - 2.0 * acceleration * start).sqrt();
        if speed > 0.0 { -2.0 * start / (speed + then) } else { (then - speed) / acceleration }
    };
    // With no real root it is NaN.
    if time > 0.0 { Time::at_least_secs_f64(time) } else { Time::NEVER }
}
