//! All the code that is compiled again for each model. Keep it thin.

use devs_runtime::{Input, Model, Output, Settings, Simulation, Value};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Build;
use super::running::{Active, events_of};
use super::search::{self, Search};
use super::storage::{self, Sharing, Storage};
use crate::error::{Error, Result};
use crate::formats::data::parameters::Parameters;
use crate::formats::input::EventReader;
use crate::runs::context::BuildContext;
use crate::runs::panics;
use crate::runs::subject::{Events, ExploreOptions, Explored, Running, Subject};

/// What a [`Program`](crate::Program) can do with the user's types.
pub(crate) struct Typed<M: Model> {
    defaults: fn() -> Result<Parameters>,
    normalize: fn(&Parameters) -> Result<Parameters>,
    #[expect(clippy::type_complexity)]
    build: Box<dyn Fn(&Parameters, &BuildContext) -> Result<M> + Send + Sync>,
    /// How to find every history, if the model's type allows it.
    pub(crate) search: Option<Search<M>>,
    pub(crate) storage: Option<Storage<M>>,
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
            storage: None,
            sharing: None,
        }
    }

    fn activate(&self, simulation: Simulation<M>) -> Box<Active<'_, M>> {
        Box::new(Active { simulation, storage: self.storage.as_ref() })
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

    fn read_events(&self, reader: EventReader) -> Result<Events> {
        Ok(Events(Box::new(reader.exact::<Input<M>>()?)))
    }

    fn start(
        &self,
        parameters: &Parameters,
        context: &BuildContext,
        settings: Settings,
    ) -> Result<Box<dyn Running + '_>> {
        Ok(self.activate(Simulation::with(self.build(parameters, context)?, settings)))
    }

    fn start_shared(
        &self,
        parameters: &Parameters,
        context: &BuildContext,
        settings: Settings,
        link: &std::sync::Arc<dyn devs_runtime::support::Link>,
    ) -> Result<Box<dyn Running + '_>> {
        let Some(start) = self.sharing else {
            return Err(storage::unshareable(self.start(parameters, context, settings)?.part()));
        };
        Ok(self.activate(start(self.build(parameters, context)?, settings, link)))
    }

    fn digest(&self, events: Option<&Events>) -> Result<u32> {
        let storage = self.storage.as_ref().ok_or_else(storage::refusal)?;
        Ok(crc32fast::hash(&(storage.encode_events)(events_of::<M>(events)).map_err(Error::model)?))
    }

    fn restore(&self, saved: &[u8], threads: usize) -> Result<Box<dyn Running + '_>> {
        let restored = (self.storage.as_ref().ok_or_else(storage::refusal)?.restore)(saved);
        let mut simulation = restored.map_err(|cause| {
            Error::input(format_args!("the saved state does not fit this model's types: {cause}"))
        })?;
        simulation.set_threads(threads);
        Ok(self.activate(simulation))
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
