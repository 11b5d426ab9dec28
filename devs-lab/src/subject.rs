//! The model under study, with its types erased, so that the laboratory is compiled only once.

use std::any::Any;

use devs_runtime::inspect::{Monitor, Part};
use devs_runtime::{Settings, Time};

use crate::data::Emitted;
use crate::data::parameters::Parameters;
use crate::error::Result;
use crate::input::EventReader;

pub(crate) trait Subject: Sync {
    fn defaults(&self) -> Result<Parameters>;

    /// Passes `parameters` through the user's struct, which refuses or respells them.
    fn normalize(&self, parameters: &Parameters) -> Result<Parameters>;

    fn read_events(&self, reader: EventReader) -> Result<Events>;

    fn start(&self, parameters: &Parameters, settings: Settings) -> Result<Box<dyn Running + '_>>;
}

/// The events of a file, by date: a `Vec<(Time, Input<M>)>`.
pub(crate) struct Events(pub(crate) Box<dyn Any + Send + Sync>);

/// Takes the top model's outputs.
pub(crate) type Collector<'a> = &'a mut dyn FnMut(Time, Emitted) -> Result<()>;

pub(crate) trait Running {
    fn part(&self) -> Part<'_>;

    fn now(&self) -> Time;

    fn run(
        &mut self,
        events: Option<&Events>,
        until: Time,
        monitor: &mut dyn Monitor,
        collector: Option<Collector<'_>>,
    ) -> Result<()>;
}

pub(crate) fn settings(seed: u64, classic: bool) -> Settings {
    let settings = Settings::default().seed(seed);
    if classic { settings.classic() } else { settings }
}
