//! All the code that is compiled again for each model. Keep it thin.

use devs_runtime::inspect::{Monitor, Part};
use devs_runtime::{Input, Model, Output, Settings, Simulation, Time, Value};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::search::{self, Search};
use super::{Build, Program};
use crate::data::Emitted;
use crate::data::parameters::Parameters;
use crate::error::{Error, Result};
use crate::input::EventReader;
use crate::panics;
use crate::subject::{Collector, Events, Running, Subject, Survey, Surveyed};

/// How many inputs wait in the simulation at a time.
const CHUNK: usize = 256;

/// What a [`Program`] can do with the user's types.
pub(crate) struct Typed<M: Model> {
    defaults: fn() -> Result<Parameters>,
    normalize: fn(&Parameters) -> Result<Parameters>,
    #[expect(clippy::type_complexity)]
    build: Box<dyn Fn(&Parameters) -> Result<M> + Send + Sync>,
    /// How to find every history, if the model's type allows it.
    pub(super) search: Option<Search<M>>,
}

impl<M: Model> Typed<M> {
    pub(super) fn new<Shape, B: Build<Shape, Model = M>>(build: B) -> Self {
        let refuse = |cause| Error::input(cause).at("the model cannot be built");
        Self {
            defaults: || capture(&B::Parameters::default()),
            normalize: |parameters| capture(&parameters.read::<B::Parameters>()?),
            build: Box::new(move |parameters| build.build(parameters.read()?).map_err(refuse)),
            search: None,
        }
    }

    pub(crate) fn build(&self, parameters: &Parameters) -> Result<M> {
        panics::catch("building the model", || (self.build)(parameters))
    }
}

fn capture(parameters: &impl Serialize) -> Result<Parameters> {
    Value::from_serialize(parameters).map(Parameters).map_err(|e| Error::input(e).at("parameters"))
}

impl<M: Model> Subject for Program<M>
where
    Input<M>: DeserializeOwned + Sync + 'static,
    Output<M>: Serialize,
{
    fn defaults(&self) -> Result<Parameters> {
        (self.typed.defaults)()
    }

    fn normalize(&self, parameters: &Parameters) -> Result<Parameters> {
        (self.typed.normalize)(parameters)
    }

    fn read_events(&self, reader: EventReader) -> Result<Events> {
        Ok(Events(Box::new(reader.exact::<Input<M>>()?)))
    }

    fn start(&self, parameters: &Parameters, settings: Settings) -> Result<Box<dyn Running + '_>> {
        Ok(Box::new(Simulation::with(self.typed.build(parameters)?, settings)))
    }

    fn explore(
        &self,
        parameters: &Parameters,
        reader: Option<EventReader>,
        survey: &Survey,
    ) -> Result<Surveyed> {
        search::explore(&self.typed, parameters, reader, survey)
    }
}

impl<M: Model> Running for Simulation<M>
where
    Input<M>: 'static,
    Output<M>: Serialize,
{
    fn part(&self) -> Part<'_> {
        self.part()
    }

    fn now(&self) -> Time {
        self.now()
    }

    fn run(
        &mut self,
        events: Option<&Events>,
        until: Time,
        monitor: &mut dyn Monitor,
        mut collector: Option<Collector<'_>>,
    ) -> Result<()> {
        let mut sink = |at, output: Output<M>| match &mut collector {
            Some(collect) => Ok(collect(at, Emitted::of(&output)?)?),
            None => Ok(()),
        };
        let events = events.and_then(|events| events.0.downcast_ref::<Vec<(Time, Input<M>)>>());
        let events = events.map_or(&[][..], Vec::as_slice);
        let due = &events[..events.partition_point(|event| event.0 <= until)];
        for (index, chunk) in due.chunks(CHUNK).enumerate() {
            if index > 0 {
                self.watched(monitor).run_before_with(chunk[0].0, &mut sink)?;
            }
            if self.stopped() && chunk[0].0 > self.now() {
                break;
            }
            chunk.iter().try_for_each(|(at, input)| self.inject(*at, input.clone()))?;
        }
        self.watched(monitor).run_until_with(until, &mut sink)?;
        Ok(self.watched(monitor).finish()?)
    }
}
