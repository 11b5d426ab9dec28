//! A simulation through serde: its model, schedule, inputs, random streams and settings.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::Cell;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use crate::model::random::Seed;
use crate::routing::pending::PendingRequests;
use crate::simulation::run::Clock;
use crate::simulator::protocol::Simulator as _;
use crate::simulator::signals::{OBSERVATIONS, REQUESTS, STOP, Signals};
use crate::{Input, Model, RandomStream, Settings, Simulation, Time};

/// The layout of the simulators' state. Any change to it needs a new version, and a reader for the old.
const VERSION: u32 = 2;

/// What the parts of a simulation must know as they are read, which serde has no way to hand down.
#[derive(Clone, Copy)]
pub(super) struct ReadContext {
    pub(super) version: u32,
    pub(super) now: Time,
    seed: Seed,
}

std::thread_local! {
    static READING: Cell<ReadContext> = Cell::new(ReadContext { version: VERSION, now: Time::ZERO, seed: Seed::default() });
}

impl ReadContext {
    pub(super) fn get() -> Self {
        READING.get()
    }

    /// Another stream each time, and the same ones whenever a simulation is read.
    pub(super) fn new_stream() -> RandomStream {
        let seed = READING.get().seed.member(0);
        READING.set(Self { seed, ..READING.get() });
        seed.stream()
    }
}

/// Puts back what an enclosing simulation was read with.
struct Enclosing(ReadContext);

impl Drop for Enclosing {
    fn drop(&mut self) {
        READING.set(self.0);
    }
}

/// A field that comes before the model, and that the model's parts must know.
struct Noted<T>(T);

trait Notable {
    fn note(&self, reading: &mut ReadContext) -> Result<(), String>;
}

impl<'de, T: Notable + Deserialize<'de>> Deserialize<'de> for Noted<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (value, mut reading) = (T::deserialize(deserializer)?, READING.get());
        value.note(&mut reading).map_err(de::Error::custom)?;
        READING.set(reading);
        Ok(Self(value))
    }
}

impl Notable for u32 {
    fn note(&self, reading: &mut ReadContext) -> Result<(), String> {
        reading.version = *self;
        let refusal = || {
            format!(
                "the simulation has format version {self}, and this release reads up to {VERSION}"
            )
        };
        (1..=VERSION).contains(self).then_some(()).ok_or_else(refusal)
    }
}

impl Notable for Settings {
    fn note(&self, reading: &mut ReadContext) -> Result<(), String> {
        reading.seed = Seed::new(self.seed).component("not stored");
        Ok(())
    }
}

impl Notable for Clock {
    fn note(&self, reading: &mut ReadContext) -> Result<(), String> {
        reading.now = self.now;
        Ok(())
    }
}

/// The signals, under the names that version 1 gave them.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Signals")]
struct StoredSignals {
    alert: bool,
    stop: bool,
    #[serde(rename = "ledger")]
    questions: StoredQuestions,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Ledger")]
struct StoredQuestions {
    asked: u64,
    requests_waiting: bool,
    observations_waiting: bool,
    stamps: u64,
}

impl From<&Signals> for StoredSignals {
    fn from(signals: &Signals) -> Self {
        let PendingRequests { asked, stamps, .. } = signals.pending;
        let [stop, requests_waiting, observations_waiting] =
            [STOP, REQUESTS, OBSERVATIONS].map(|flag| signals.any(flag));
        let questions = StoredQuestions { asked, requests_waiting, observations_waiting, stamps };
        Self { alert: false, stop, questions }
    }
}

impl From<StoredSignals> for Signals {
    fn from(StoredSignals { stop, questions, .. }: StoredSignals) -> Self {
        let StoredQuestions { asked, requests_waiting, observations_waiting, stamps } = questions;
        let flags =
            [(stop, STOP), (requests_waiting, REQUESTS), (observations_waiting, OBSERVATIONS)];
        let mut signals = Self::default();
        signals.flags = flags.iter().filter(|(is_set, _)| *is_set).map(|(_, flag)| flag).sum();
        signals.pending = PendingRequests { asked, stamps, observers: Vec::new() };
        signals
    }
}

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
        let signals = StoredSignals::from(&self.signals);
        (VERSION, &self.settings, &self.clock, signals, &self.inputs, &self.top)
            .serialize(serializer)
    }
}

impl<'de, M: Model<State: Deserialize<'de>>> Deserialize<'de> for Simulation<M>
where
    Input<M>: Deserialize<'de>,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let _enclosing = Enclosing(READING.get());
        let (_, Noted(settings), Noted(clock), signals, inputs, top): (
            Noted<u32>,
            _,
            _,
            StoredSignals,
            _,
            _,
        ) = Deserialize::deserialize(deserializer)?;
        let simulation = Self {
            top,
            clock,
            inputs,
            signals: signals.into(),
            settings,
            failure: None,
            pool: None,
        };
        // Only damage can leave the clock past some event.
        let (now, earliest) =
            (simulation.now(), simulation.top.next().min(simulation.inputs.next()));
        if now.is_never() || earliest < now {
            return Err(de::Error::custom("the simulation's clock is later than its next event"));
        }
        Ok(simulation)
    }
}
