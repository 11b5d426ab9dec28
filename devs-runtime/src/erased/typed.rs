//! All of a `DynSimulation` that is compiled again for each model. Keep it thin.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt;
use core::sync::atomic::AtomicBool;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::DynMessage;
use crate::driver::Oracle;
use crate::inspect::{Monitor, Part};
use crate::real_time::{Pacer, Traffic};
use crate::simulation::run::{Caller, RunTo};
use crate::stored::binary;
use crate::view::kept::KeptSummaries;
use crate::{
    BoxError, Error, ErrorKind, Input, Model, Output, Path, Simulation, Time, Value, ValueError,
};

/// What a [`DynSimulation`](super::DynSimulation) of an `M` can do besides running, as far as the
/// type allows. The default is nothing.
#[must_use]
pub struct DynOptions<M: Model> {
    save: Option<Save<M>>,
    restore: Option<Restore<M>>,
    clone: Option<Duplicate<M>>,
}

type Save<M> = fn(&Simulation<M>) -> Result<Vec<u8>, ValueError>;
type Restore<M> = fn(&[u8]) -> Result<Simulation<M>, ValueError>;
type Duplicate<M> = fn(&Simulation<M>) -> Simulation<M>;

impl<M: Model> DynOptions<M> {
    /// It can be saved and restored.
    pub fn storable(self) -> Self
    where
        Simulation<M>: Serialize + DeserializeOwned,
    {
        Self {
            save: Some(binary::to_bytes),
            restore: Some(|bytes| binary::from_bytes(bytes)),
            ..self
        }
    }

    /// It can be cloned.
    pub fn cloneable(self) -> Self
    where
        Simulation<M>: Clone,
    {
        Self { clone: Some(Simulation::clone), ..self }
    }
}

impl<M: Model> Default for DynOptions<M> {
    fn default() -> Self {
        Self { save: None, restore: None, clone: None }
    }
}

impl<M: Model> Clone for DynOptions<M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M: Model> Copy for DynOptions<M> {}

impl<M: Model> fmt::Debug for DynOptions<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("DynOptions");
        fields
            .field("storable", &self.save.is_some())
            .field("cloneable", &self.clone.is_some())
            .finish()
    }
}

/// Takes the top model's outputs.
pub(super) type MessageSink<'a> = dyn FnMut(Time, DynMessage<'_>) -> Result<(), BoxError> + 'a;
/// Takes what crosses the top model's ports in real time: an input, or else an output.
pub(super) type TrafficSink<'a> =
    dyn FnMut(Time, Option<DynMessage<'_>>) -> Result<(), BoxError> + 'a;

/// The methods of [`DynSimulation`](super::DynSimulation) that need the model's type.
pub(super) trait Erased<'m>: Send + 'm {
    fn part(&self) -> Part<'_>;
    fn output_names(&self) -> &'static [&'static str];
    fn now(&self) -> Time;
    fn next_event(&self) -> Time;
    fn stopped(&self) -> bool;
    fn failed(&self) -> bool;
    /// `None` if the steps are shared with other threads or ranks.
    fn kept(&mut self) -> Option<&mut KeptSummaries>;
    fn set_threads(&mut self, threads: usize);
    fn set_max_steps_per_date(&mut self, steps: u64);
    fn error(&self, kind: ErrorKind) -> Error;
    /// `message` is a record whose one field is named for the port.
    fn inject(&mut self, date: Time, message: &Value) -> Result<Result<(), Error>, ValueError>;
    fn inject_any(&mut self, date: Time, input: &dyn Any) -> Option<Result<(), Error>>;
    fn advance(
        &mut self,
        to: RunTo,
        monitor: &mut dyn Monitor,
        steering: (&AtomicBool, Option<&dyn Oracle>),
        sink: &mut MessageSink<'_>,
    ) -> Result<bool, Error>;
    fn pace(
        &mut self,
        pacer: &mut Pacer<Box<dyn Any + Send>>,
        end: Time,
        monitor: &mut dyn Monitor,
        sink: &mut TrafficSink<'_>,
    ) -> Result<(), Error>;
    fn finish(&mut self, monitor: &mut dyn Monitor) -> Result<(), Error>;
    fn read(&mut self, look: &mut dyn FnMut(Part<'_>)) -> Result<(), Error>;
    /// These give `None` if the type does not allow it.
    fn save(&self) -> Option<Result<Vec<u8>, ValueError>>;
    fn restore(&mut self, bytes: &[u8]) -> Option<Result<(), ValueError>>;
    fn round_trip(&self) -> Option<Result<(), ValueError>>;
    fn duplicate(&self) -> Option<Box<dyn Erased<'m>>>;
}

pub(super) const OTHER_TYPE: &str = "the input is not of the enum of this model's inputs";

impl<'m, M: Model + 'm> Erased<'m> for (Simulation<M>, DynOptions<M>)
where
    Input<M>: DeserializeOwned + 'static,
    Output<M>: Serialize,
{
    fn part(&self) -> Part<'_> {
        self.0.part()
    }

    fn output_names(&self) -> &'static [&'static str] {
        <Output<M> as crate::Message>::NAMES
    }

    fn now(&self) -> Time {
        self.0.now()
    }

    fn next_event(&self) -> Time {
        self.0.next_event()
    }

    fn stopped(&self) -> bool {
        self.0.stopped()
    }

    fn failed(&self) -> bool {
        self.0.failure.is_some()
    }

    fn kept(&mut self) -> Option<&mut KeptSummaries> {
        let Simulation { signals, pool, settings, .. } = &mut self.0;
        let is_alone = pool.is_none() && !settings.on_ranks;
        (is_alone || !signals.summaries.is_empty()).then_some(&mut signals.summaries)
    }

    fn set_threads(&mut self, threads: usize) {
        self.0.set_threads(threads);
    }

    fn set_max_steps_per_date(&mut self, steps: u64) {
        self.0.set_max_steps_per_date(steps);
    }

    fn error(&self, kind: ErrorKind) -> Error {
        self.0.error(kind, &Path::default())
    }

    fn inject(&mut self, date: Time, message: &Value) -> Result<Result<(), Error>, ValueError> {
        Ok(self.0.inject(date, message.read()?))
    }

    fn inject_any(&mut self, date: Time, input: &dyn Any) -> Option<Result<(), Error>> {
        Some(self.0.inject(date, input.downcast_ref::<Input<M>>()?.clone()))
    }

    fn advance(
        &mut self,
        to: RunTo,
        monitor: &mut dyn Monitor,
        (pause, oracle): (&AtomicBool, Option<&dyn Oracle>),
        sink: &mut MessageSink<'_>,
    ) -> Result<bool, Error> {
        let mut sink = |date, output| sink(date, DynMessage::new(&output));
        self.0.advance(to, Caller { pause, oracle, ..Caller::new(&mut sink, monitor) })
    }

    fn pace(
        &mut self,
        pacer: &mut Pacer<Box<dyn Any + Send>>,
        end: Time,
        monitor: &mut dyn Monitor,
        sink: &mut TrafficSink<'_>,
    ) -> Result<(), Error> {
        pacer.run_until(&mut self.0, end, monitor, |date, traffic| match traffic {
            Traffic::Input(input) => {
                let input = input.downcast().map_err(|_| OTHER_TYPE)?;
                sink(date, None).map(|()| Some(*input))
            }
            Traffic::Output(output) => sink(date, Some(DynMessage::new(&output))).map(|()| None),
        })
    }

    fn finish(&mut self, monitor: &mut dyn Monitor) -> Result<(), Error> {
        self.0.watched(monitor).finish()
    }

    fn read(&mut self, look: &mut dyn FnMut(Part<'_>)) -> Result<(), Error> {
        self.0.guarded(|simulation| {
            look(simulation.part());
            Ok(())
        })
    }

    fn save(&self) -> Option<Result<Vec<u8>, ValueError>> {
        Some(self.1.save?(&self.0))
    }

    fn restore(&mut self, bytes: &[u8]) -> Option<Result<(), ValueError>> {
        Some(self.1.restore?(bytes).map(|mut restored| {
            (restored.pool, restored.settings.threads) =
                (self.0.pool.take(), self.0.settings.threads);
            self.0 = restored;
        }))
    }

    fn round_trip(&self) -> Option<Result<(), ValueError>> {
        let (save, restore) = (self.1.save?, self.1.restore?);
        let is_sound = self.0.failure.is_none();
        Some(if is_sound {
            save(&self.0).and_then(|saved| restore(&saved)).map(drop)
        } else {
            Ok(())
        })
    }

    fn duplicate(&self) -> Option<Box<dyn Erased<'m>>> {
        Some(Box::new((self.1.clone?(&self.0), self.1)))
    }
}
