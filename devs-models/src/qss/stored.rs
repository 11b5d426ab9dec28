//! Variables and thresholds through serde, in layouts that also read their first versions.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{QssMethod, Signal, Signal3, Threshold, Variable};

/// A variable, with room for `T`, which its owner keeps beside it.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Variable")]
pub(super) struct StoredVariable<T> {
    order: StoredOrder<T>,
    quantum: f64,
    value: f64,
    derivative: Signal,
    quantised: Signal,
}

/// Version 1 has the first two variants. A new one adds fields even to a format without names.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Order")]
enum StoredOrder<T> {
    First,
    Second,
    Version2 { method: QssMethod, relative: f64, lost: f64, curvatures: [f64; 2], beside: T },
}

impl<T: Default> StoredVariable<T> {
    pub(super) fn new(variable: &Variable, beside: T) -> Self {
        let Variable { method, absolute, relative, value, lost, derivative, quantised } = *variable;
        let curvatures = [derivative.curvature, quantised.curvature];
        let order = StoredOrder::Version2 { method, relative, lost, curvatures, beside };
        let (derivative, quantised) = (derivative.line(), quantised.line());
        Self { order, quantum: absolute, value, derivative, quantised }
    }

    pub(super) fn open(self) -> (Variable, T) {
        let plain = |method| (method, 0.0, 0.0, [0.0; 2], T::default());
        let (method, relative, lost, curvatures, beside) = match self.order {
            StoredOrder::First => plain(QssMethod::Qss1),
            StoredOrder::Second => plain(QssMethod::Qss2),
            StoredOrder::Version2 { method, relative, lost, curvatures, beside } => {
                (method, relative, lost, curvatures, beside)
            }
        };
        let derivative = Signal3 { curvature: curvatures[0], ..self.derivative.into() };
        let quantised = Signal3 { curvature: curvatures[1], ..self.quantised.into() };
        let (absolute, value) = (self.quantum, self.value);
        (Variable { method, absolute, relative, value, lost, derivative, quantised }, beside)
    }
}

impl Serialize for Variable {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredVariable::new(self, ()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Variable {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(StoredVariable::<()>::deserialize(deserializer)?.open().0)
    }
}

/// The sign is doubled for an indicator, whose number is in `variable`.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Threshold")]
struct StoredThreshold {
    variable: usize,
    level: f64,
    sign: f64,
}

impl Serialize for Threshold {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let sign = if self.is_indicator { 2.0 * self.sign } else { self.sign };
        StoredThreshold { variable: self.watched, level: self.level, sign }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Threshold {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredThreshold { variable, level, sign } = Deserialize::deserialize(deserializer)?;
        Ok(Self { watched: variable, is_indicator: sign.abs() == 2.0, level, sign: sign.signum() })
    }
}
