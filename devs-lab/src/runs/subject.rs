//! The model under study, with its types erased, so that the laboratory is compiled only once.

use std::any::Any;
use std::time::Duration;

use devs_explore::verify::{Progress, Script, Verification};
use devs_explore::{Exploration, Limit, Measurement};
use devs_runtime::inspect::{Part, TypeShape};
use devs_runtime::{DynSimulation, Settings, Time};

use crate::error::Result;
use crate::formats::data::Emitted;
use crate::formats::data::parameters::Parameters;
use crate::formats::input::{EventReader, Replay};
use crate::runs::context::BuildContext;
use crate::runs::events::Events;

pub(crate) trait Subject: Sync {
    fn defaults(&self) -> Result<Parameters>;

    /// Passes `parameters` through the user's struct, which refuses or respells them.
    fn normalize(&self, parameters: &Parameters) -> Result<Parameters>;

    fn read_events(&self, reader: EventReader) -> Result<Box<dyn Events>>;

    /// The input of the reader's first event.
    fn read_input(&self) -> InputReader;

    fn start(
        &self,
        parameters: &Parameters,
        context: &BuildContext,
        settings: Settings,
    ) -> Result<DynSimulation<'_>>;

    /// Starts this rank's part of the model.
    fn start_shared(
        &self,
        parameters: &Parameters,
        context: &BuildContext,
        settings: Settings,
        transport: &std::sync::Arc<dyn devs_runtime::ranks::Transport>,
    ) -> Result<DynSimulation<'_>>;

    /// A checksum of the events, as this version of the checkpoint format has it; an error if the
    /// model cannot be saved.
    fn digest(&self, events: Option<&dyn Events>, version: u32) -> Result<u32>;

    /// Reads the simulation in a checkpoint of version 1.
    fn restore_version_1(&self, saved: &[u8]) -> Result<DynSimulation<'_>>;

    /// What the enum of outputs tells of its fields and variants.
    fn output_shape(&self) -> TypeShape;

    fn verify(
        &self,
        parameters: &Parameters,
        reader: Option<EventReader>,
        options: &VerifyOptions<'_>,
    ) -> Result<(Verification, Replay)>;

    /// Starts the model with the first decisions of `script`.
    fn start_scripted(
        &self,
        parameters: &Parameters,
        context: &BuildContext,
        settings: Settings,
        script: &Script,
    ) -> Result<DynSimulation<'_>>;

    fn explore(
        &self,
        parameters: &Parameters,
        reader: Option<EventReader>,
        survey: &ExploreOptions,
    ) -> Result<Explored>;
}

/// What a verification is to cover.
pub(crate) struct VerifyOptions<'a> {
    pub(crate) context: &'a BuildContext,
    pub(crate) settings: Settings,
    pub(crate) any_order: bool,
    pub(crate) any_input_order: bool,
    /// Each with its name.
    pub(crate) questions: Vec<(&'a str, VerifyQuestion<'a>)>,
    pub(crate) max_time: Duration,
    pub(crate) max_memory: usize,
    pub(crate) stop: &'a std::sync::atomic::AtomicBool,
    pub(crate) on_progress: &'a (dyn Fn(&Progress) + Sync),
}

pub(crate) enum VerifyQuestion<'a> {
    Always(Box<dyn Fn(Part<'_>) -> bool + Sync + 'a>),
    Possibly(Box<dyn Fn(Part<'_>) -> bool + Sync + 'a>),
    NeverRests,
    TimeBetween([Box<EmittedTest<'a>>; 2]),
}

type EmittedTest<'a> = dyn Fn(&Emitted) -> bool + Sync + 'a;

/// What an exploration is to cover.
pub(crate) struct ExploreOptions {
    pub(crate) until: Time,
    pub(crate) context: BuildContext,
    pub(crate) settings: Settings,
    pub(crate) views: Vec<String>,
    pub(crate) states: bool,
    pub(crate) samples: Option<usize>,
    pub(crate) max_branches: usize,
    pub(crate) max_steps: usize,
}

pub(crate) struct Explored {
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

pub(crate) fn settings(seed: u64, classic: bool) -> Settings {
    let settings = Settings::default().seed(seed);
    if classic { settings.classic() } else { settings }
}

pub(crate) type InputReader = fn(EventReader) -> Result<Option<Box<dyn Any + Send>>>;
