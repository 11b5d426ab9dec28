//! The model under study, with its types erased, so that the laboratory is compiled only once.

use std::any::Any;

use devs_runtime::explore::{Exploration, Limit, Measurement};
use devs_runtime::inspect::{Monitor, Part};
use devs_runtime::{Settings, Time};

use crate::data::Emitted;
use crate::data::parameters::Parameters;
use crate::error::Result;
use crate::input::{EventReader, Replay};

pub(crate) trait Subject: Sync {
    fn defaults(&self) -> Result<Parameters>;

    /// Passes `parameters` through the user's struct, which refuses or respells them.
    fn normalize(&self, parameters: &Parameters) -> Result<Parameters>;

    fn read_events(&self, reader: EventReader) -> Result<Events>;

    fn start(&self, parameters: &Parameters, settings: Settings) -> Result<Box<dyn Running + '_>>;

    fn explore(
        &self,
        parameters: &Parameters,
        reader: Option<EventReader>,
        survey: &Survey,
    ) -> Result<Surveyed>;
}

/// What an exploration is to cover.
pub(crate) struct Survey {
    pub(crate) until: Time,
    pub(crate) settings: Settings,
    pub(crate) views: Vec<String>,
    pub(crate) states: bool,
    pub(crate) samples: Option<usize>,
    pub(crate) max_branches: usize,
    pub(crate) max_steps: usize,
}

pub(crate) struct Surveyed {
    pub(crate) measurements: Vec<Measurement>,
    pub(crate) replay: Replay,
    pub(crate) ending: Ending,
}

pub(crate) enum Ending {
    Complete(Box<Exploration<Emitted>>),
    /// At this date; with the results before it, if there are any.
    Limit(Limit, Time, Option<Box<Exploration<Emitted>>>),
    /// With a witness.
    Failed(devs_runtime::Error, Vec<Time>),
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
