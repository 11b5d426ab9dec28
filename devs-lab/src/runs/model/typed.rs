//! All the code that is compiled again for each model. Keep it thin.

use std::any::Any;

use devs_explore::verify::{Script, Verification};
use devs_runtime::driver::Driver;
use devs_runtime::inspect::TypeShape;
use devs_runtime::{DynOptions, DynSimulation, Input, Model, Output, Settings, Simulation, Value};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Build;
use super::search::{self, Search};
use super::storage::{self, Sharing, Storing};
use super::verifying::{self, Verifying};
use crate::error::{Error, Result};
use crate::formats::data::parameters::Parameters;
use crate::formats::input::{EventReader, Replay};
use crate::runs::context::BuildContext;
use crate::runs::events::Events;
use crate::runs::panics;
use crate::runs::subject::{ExploreOptions, Explored, Subject, VerifyOptions};

/// What a [`Program`](crate::Program) can do with the user's types.
pub(crate) struct Typed<M: Model> {
    defaults: fn() -> Result<Parameters>,
    normalize: fn(&Parameters) -> Result<Parameters>,
    #[expect(clippy::type_complexity)]
    build: Box<dyn Fn(&Parameters, &BuildContext) -> Result<M> + Send + Sync>,
    /// How to find every history, if the model's type allows it.
    pub(crate) search: Option<Search<M>>,
    pub(crate) verifying: Option<Verifying<M>>,
    pub(crate) output_shape: TypeShape,
    pub(crate) storage: Option<Storing<M>>,
    pub(crate) options: DynOptions<M>,
    pub(crate) sharing: Option<Sharing<M>>,
}

impl<M: Model> Typed<M> {
    pub(crate) fn new<Shape, B: Build<Shape, Model = M>>(build: B) -> Self {
        let refuse = |cause| Error::input(cause).at("the model cannot be built");
        Self {
            defaults: || capture(&B::Parameters::default()),
            normalize: |parameters| capture(&parameters.read::<B::Parameters>()?),
            build: Box::new(move |parameters, context| {
                build.build(parameters.read()?, context).map_err(refuse)
            }),
            search: None,
            verifying: None,
            output_shape: TypeShape::default(),
            storage: None,
            options: DynOptions::default(),
            sharing: None,
        }
    }

    fn erase(&self, simulation: Simulation<M>) -> DynSimulation<'_>
    where
        Input<M>: DeserializeOwned + 'static,
        Output<M>: Serialize,
    {
        DynSimulation::with(simulation, self.options)
    }

    pub(crate) fn build(&self, parameters: &Parameters, context: &BuildContext) -> Result<M> {
        let build = || (self.build)(parameters, context);
        context.tables.during(|| panics::catch("building the model", build))
    }
}

fn capture(parameters: &impl Serialize) -> Result<Parameters> {
    Value::from_serialize(parameters).map(Parameters).map_err(|e| Error::input(e).at("parameters"))
}

impl<M: Model> Subject for Typed<M>
where
    Input<M>: DeserializeOwned + Sync + 'static,
    Output<M>: Serialize,
{
    fn defaults(&self) -> Result<Parameters> {
        (self.defaults)()
    }

    fn normalize(&self, parameters: &Parameters) -> Result<Parameters> {
        (self.normalize)(parameters)
    }

    fn read_events(&self, reader: EventReader) -> Result<Box<dyn Events>> {
        Ok(Box::new(reader.exact::<Input<M>>()?))
    }

    fn read_input(&self) -> fn(EventReader) -> Result<Option<Box<dyn Any + Send>>> {
        |mut reader| Ok(reader.next::<Input<M>>()?.map(|event| Box::new(event.input) as _))
    }

    fn start(
        &self,
        parameters: &Parameters,
        context: &BuildContext,
        settings: Settings,
    ) -> Result<DynSimulation<'_>> {
        Ok(self.erase(Simulation::with(self.build(parameters, context)?, settings)))
    }

    fn start_shared(
        &self,
        parameters: &Parameters,
        context: &BuildContext,
        settings: Settings,
        transport: &std::sync::Arc<dyn devs_runtime::ranks::Transport>,
    ) -> Result<DynSimulation<'_>> {
        let Some(start) = self.sharing else {
            return Err(storage::unshareable(self.start(parameters, context, settings)?.part()));
        };
        Ok(self.erase(start(self.build(parameters, context)?, settings, transport)))
    }

    fn digest(&self, events: Option<&dyn Events>, version: u32) -> Result<u32> {
        let storage = self.storage.as_ref().ok_or_else(storage::refusal)?;
        let events = events.and_then(|events| (events as &dyn Any).downcast_ref::<Vec<_>>());
        (storage.digest)(events.map_or(&[], Vec::as_slice), version).map_err(Error::model)
    }

    fn restore_version_1(&self, saved: &[u8]) -> Result<DynSimulation<'_>> {
        let restored = (self.storage.as_ref().ok_or_else(storage::refusal)?.version_1)(saved);
        restored.map(|simulation| self.erase(simulation)).map_err(|cause| {
            Error::input(format_args!("the saved state does not fit this model's types: {cause}"))
        })
    }

    fn output_shape(&self) -> TypeShape {
        self.output_shape
    }

    fn verify(
        &self,
        parameters: &Parameters,
        reader: Option<EventReader>,
        options: &VerifyOptions<'_>,
    ) -> Result<(Verification, Replay)> {
        let model = self.build(parameters, options.context)?;
        match &self.verifying {
            Some(Verifying(verify)) => verify(model, reader, options),
            None => Err(verifying::refusal(Simulation::new(model).part())),
        }
    }

    fn start_scripted(
        &self,
        parameters: &Parameters,
        context: &BuildContext,
        settings: Settings,
        script: &Script,
    ) -> Result<DynSimulation<'_>> {
        let driver = Driver::start(self.build(parameters, context)?, settings, Some(script));
        Ok(self.erase(driver.into_simulation()))
    }

    fn explore(
        &self,
        parameters: &Parameters,
        reader: Option<EventReader>,
        options: &ExploreOptions,
    ) -> Result<Explored> {
        search::explore(self.search, &|| self.build(parameters, &options.context), reader, options)
    }
}
