//! A simulation through serde: its model, schedule, inputs, random streams and settings.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::{Settings, Simulation};
use crate::{Input, Model};

/// The layout of the kernel's state. Any change to it needs a new version, and a reader for the old.
const VERSION: u32 = 1;

/// The number of threads is not stored, and neither is a failed simulation.
impl<M: Model<State: Serialize>> Serialize for Simulation<M>
where
    Input<M>: Serialize,
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Some(failure) = &self.failure {
            return Err(ser::Error::custom(format_args!(
                "a failed simulation cannot be saved: {failure}"
            )));
        }
        (VERSION, &self.settings, &self.clock, &self.signals, &self.inputs, &self.top)
            .serialize(serializer)
    }
}

struct Version;

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u32::deserialize(deserializer)? {
            VERSION => Ok(Self),
            other => Err(de::Error::custom(format_args!(
                "the simulation has format version {other}, and this release reads {VERSION}"
            ))),
        }
    }
}

impl<'de, M: Model<State: Deserialize<'de>>> Deserialize<'de> for Simulation<M>
where
    Input<M>: Deserialize<'de>,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (Version, settings, clock, signals, inputs, top): (_, Settings, _, _, _, _) =
            Deserialize::deserialize(deserializer)?;
        let mut simulation =
            Self { top, clock, inputs, signals, settings, failure: None, crew: None };
        simulation.check_restored().map_err(de::Error::custom)?;
        Ok(simulation)
    }
}

impl<M: Model> Simulation<M> {
    /// Refuses a clock that has passed some event, which only damage can cause.
    fn check_restored(&mut self) -> Result<(), &'static str> {
        use crate::kernel::node::Node as _;
        let earliest = self.top.next().min(self.inputs.next());
        if self.clock.now.is_never() || earliest < self.clock.now {
            Err("the simulation's clock is later than its next event")
        } else {
            Ok(())
        }
    }
}
