//! The world around a system, as its specification has it: sources, a channel and a sensor whose
//! times are only known within bounds.
//!
//! A plain run draws each delay and loss, and the verifier tries them all.

mod channel;
mod in_flight;
mod sensor;
mod sources;

pub use channel::{Channel, ChannelInput, ChannelOutput, ChannelPorts, ChannelTimer};
pub use sensor::{Sensor, SensorInput, SensorOutput, SensorPorts, SensorTimer};
pub use sources::{Emitter, EmitterInput, EmitterOutput, Periodic, PeriodicTimer, Sporadic};

use std::fmt;

/// A number that never changes, and compares by its bits so that a state with it is `Eq + Hash`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Constant(u64);

impl Constant {
    fn new(number: f64) -> Self {
        Self(number.to_bits())
    }

    fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

impl fmt::Debug for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get().fmt(f)
    }
}
