//! The polynomials that blocks exchange, and in which variables keep their rates.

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

/// What third-order blocks exchange: a value that goes on in a parabola from the date at which it
/// is sent.
///
/// ```
/// # use devs_models::qss::Signal3;
/// # use devs_runtime::Time;
/// let thrown = Signal3 { value: 0.0, slope: 10.0, curvature: -10.0 };
/// assert_eq!(thrown.after(Time::secs(1)), Signal3 { value: 5.0, slope: 0.0, curvature: -10.0 });
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Signal3 {
    /// The value at that date.
    pub value: f64,
    /// Its first derivative at that date.
    pub slope: f64,
    /// Its second derivative.
    pub curvature: f64,
}

impl Signal3 {
    /// The same parabola, seen `delay` later.
    #[must_use]
    #[inline]
    pub fn after(self, delay: Time) -> Self {
        self.later(3, delay.as_secs_f64())
    }

    /// The value `time` later. Below the third order the curvature is known to be zero.
    #[inline(always)]
    pub(super) fn at(self, order: usize, time: f64) -> f64 {
        let slope = if order == 3 { self.slope + self.curvature * time / 2.0 } else { self.slope };
        self.value + slope * time
    }

    #[inline(always)]
    pub(super) fn later(self, order: usize, time: f64) -> Self {
        let slope = if order == 3 { self.slope + self.curvature * time } else { self.slope };
        Self { value: self.at(order, time), slope, ..self }
    }

    /// The integral from now until `time` later.
    #[inline(always)]
    pub(super) fn integral(self, order: usize, time: f64) -> f64 {
        let slope = if order == 3 { self.slope + self.curvature * time / 3.0 } else { self.slope };
        (self.value + slope * time / 2.0) * time
    }

    #[inline]
    pub(super) fn line(self) -> Signal {
        Signal { value: self.value, slope: self.slope }
    }

    #[inline(always)]
    pub(super) fn is_finite(self) -> bool {
        (self.value + self.slope + self.curvature).is_finite()
    }

    #[inline(always)]
    pub(super) fn moves(self) -> bool {
        self.slope != 0.0 || self.curvature != 0.0
    }
}

impl From<f64> for Signal3 {
    /// A constant.
    #[inline]
    fn from(value: f64) -> Self {
        Self { value, slope: 0.0, curvature: 0.0 }
    }
}

impl From<Signal> for Signal3 {
    /// A straight line.
    #[inline]
    fn from(Signal { value, slope }: Signal) -> Self {
        Self { value, slope, curvature: 0.0 }
    }
}
