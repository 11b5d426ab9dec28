//! A sensor with latency and quantisation.

use std::ops::RangeInclusive;

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Time};

use super::Constant;
use super::in_flight::InFlight;

/// Reports a value as the nearest multiple of a quantum, after a latency within bounds.
///
/// It reports the first value, and then each that rounds to another multiple, in order. Of several
/// values at one date each counts. It keeps only whole numbers, so its states can be compared.
///
/// ```
/// # use devs::models::environment::*;
/// # use devs::prelude::*;
/// let mut sim = Simulation::new(Sensor::new(0.5, Time::millis(10)..=Time::millis(30)));
/// sim.inject(Time::secs(1), SensorInput::Value(20.3))?;
/// sim.run_until(Time::secs(2))?;
/// assert_eq!(sim.model().shown(), Some(20.5));
/// # Ok::<(), devs::Error>(())
/// ```
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Sensor {
    /// The true value has become this. The model fails if it is not finite.
    #[input]
    value: f64,
    /// What the sensor makes of it.
    #[output]
    reading: f64,
    /// The reading with this number is ready.
    #[timer]
    ready: usize,
    quantum: Constant,
    flying: InFlight<i64>,
    /// In quanta, as is `shown`.
    sensed: Option<i64>,
    shown: Option<i64>,
}

impl Sensor {
    /// A sensor that has seen nothing yet.
    ///
    /// # Panics
    /// If `quantum` is not finite and above zero, or the latencies are empty or end at `NEVER`.
    #[must_use]
    #[track_caller]
    pub fn new(quantum: f64, latencies: RangeInclusive<Time>) -> Self {
        assert!(
            quantum > 0.0 && quantum.is_finite(),
            "the quantum {quantum} is not finite and above zero"
        );
        Self {
            quantum: Constant::new(quantum),
            flying: InFlight::new(latencies),
            sensed: None,
            shown: None,
        }
    }
}

#[atomic(forkable)]
impl Atomic for Sensor {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for SensorInput::Value(value) in bag {
            let quanta = (value / self.quantum.get()).round();
            if quanta.is_nan() || quanta.abs() >= i64::MAX as f64 {
                cx.fail(format!("the value {value} is beyond the range of the sensor"));
            } else if self.sensed.replace(quanta as i64) != Some(quanta as i64) {
                let ready = SensorTimer::Ready(self.flying.push(quanta as i64));
                cx.set_timer_within(self.flying.delays.clone(), ready);
            }
        }
        Next::Keep
    }

    fn timer(&mut self, SensorTimer::Ready(number): SensorTimer, cx: &mut Cx<Self>) -> Next {
        self.flying.arrive(number, true, |quanta| {
            self.shown = Some(quanta);
            cx.send(SensorOutput::Reading(quanta as f64 * self.quantum.get()));
        });
        Next::Keep
    }

    /// The last reading.
    #[observe]
    pub fn shown(&self) -> Option<f64> {
        self.shown.map(|quanta| quanta as f64 * self.quantum.get())
    }
}
