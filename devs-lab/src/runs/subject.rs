//! The model under study, with its types erased, so that the laboratory is compiled only once.

use std::any::Any;
use std::sync::atomic::AtomicBool;

use devs_runtime::explore::{Exploration, Limit, Measurement};
use devs_runtime::inspect::{Monitor, Part};
use devs_runtime::{Settings, Time};

use crate::error::Result;
use crate::formats::data::Emitted;
use crate::formats::data::parameters::Parameters;
use crate::formats::input::{EventReader, Replay};
use crate::runs::context::BuildContext;
use crate::runs::live::Pacing;

pub(crate) trait Subject: Sync {
    fn defaults(&self) -> Result<Parameters>;

    /// Passes `parameters` through the user's struct, which refuses or respells them.
    fn normalize(&self, parameters: &Parameters) -> Result<Parameters>;

    fn read_events(&self, reader: EventReader) -> Result<Events>;

    fn start(
        &self,
        parameters: &Parameters,
        context: &BuildContext,
        settings: Settings,
    ) -> Result<Box<dyn Running + '_>>;

    /// Starts this rank's part of the model.
    fn start_shared(
        &self,
        parameters: &Parameters,
        context: &BuildContext,
        settings: Settings,
        link: &std::sync::Arc<dyn devs_runtime::support::Link>,
    ) -> Result<Box<dyn Running + '_>>;

    /// A checksum of the events; an error if the model cannot be saved.
    fn digest(&self, events: Option<&Events>) -> Result<u32>;

    fn restore(&self, saved: &[u8], threads: usize) -> Result<Box<dyn Running + '_>>;

    fn explore(
        &self,
        parameters: &Parameters,
        reader: Option<EventReader>,
        survey: &ExploreOptions,
    ) -> Result<Explored>;
}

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

/// The events of a file, by date: a `Vec<(Time, Input<M>)>`.
pub(crate) struct Events(pub(crate) Box<dyn Any + Send + Sync>);

/// Takes the top model's outputs.
pub(crate) type Collector<'a> = &'a mut dyn FnMut(Time, Emitted) -> Result<()>;

pub(crate) trait Running {
    fn part(&self) -> Part<'_>;

    fn now(&self) -> Time;

    /// Runs to `until`, or to the end of a date if `pause` is set, and tells whether it got there.
    /// With the events comes the number that have been injected.
    fn advance(
        &mut self,
        events: (Option<&Events>, &mut usize),
        until: Time,
        monitor: &mut dyn Monitor,
        collector: Option<Collector<'_>>,
        pause: &AtomicBool,
    ) -> Result<bool>;

    /// Runs in real time. Returns the error of an input that was skipped.
    fn pace(
        &mut self,
        events: Option<&Events>,
        until: Time,
        monitor: &mut dyn Monitor,
        collector: Option<Collector<'_>>,
        pacing: Pacing,
    ) -> Result<Option<crate::Error>>;

    fn finish(&mut self, monitor: &mut dyn Monitor) -> Result<()>;

    /// Appends the simulation to `bytes`.
    fn save(&self, bytes: Vec<u8>) -> Result<Vec<u8>>;

    fn run(
        &mut self,
        events: Option<&Events>,
        until: Time,
        monitor: &mut dyn Monitor,
        collector: Option<Collector<'_>>,
    ) -> Result<()> {
        self.advance((events, &mut 0), until, monitor, collector, &AtomicBool::new(false))?;
        self.finish(monitor)
    }
}

pub(crate) fn settings(seed: u64, classic: bool) -> Settings {
    let settings = Settings::default().seed(seed);
    if classic { settings.classic() } else { settings }
}
