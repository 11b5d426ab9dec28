//! The ways to drive one run: straight through, in real time, with checkpoints, or on ranks.

pub(crate) mod checkpoint;
pub(crate) mod context;
pub(crate) mod digest;
mod interrupt;
mod journal;
pub(crate) mod launch;
pub(crate) mod live;
#[cfg(feature = "mpi")]
mod merge;
pub(crate) mod model;
#[cfg(feature = "mpi")]
mod mpi;
pub(crate) mod panics;
#[cfg_attr(not(feature = "mpi"), path = "no_ranks.rs")]
pub(crate) mod ranks;
pub(crate) mod subject;
pub(crate) mod tables;

use devs_runtime::inspect::Monitor;
use devs_runtime::view::{Sample, View, Views};
use devs_runtime::{BoxError, Time};

use crate::error::Result;
use crate::runs::subject::{Collector, Events, Running};

/// A run that is ready to go, with where its results go.
pub(crate) struct RunSpec<'a> {
    pub(crate) events: Option<&'a Events>,
    pub(crate) until: Time,
    pub(crate) views: Vec<View>,
    pub(crate) outputs: Option<Collector<'a>>,
    pub(crate) samples: &'a mut dyn FnMut(&Sample<'_>) -> Result<(), BoxError>,
}

impl RunSpec<'_> {
    pub(crate) fn run(self, others: &mut dyn Monitor, running: &mut dyn Running) -> Result<()> {
        let views = Views::new(self.views, self.samples);
        running.run(self.events, self.until, &mut (views, others), self.outputs)
    }

    /// Returns the error of an input that was skipped.
    pub(crate) fn pace(
        self,
        others: &mut dyn Monitor,
        running: &mut dyn Running,
        pacing: crate::runs::live::Pacing,
    ) -> Result<Option<crate::Error>> {
        let monitor = &mut (Views::new(self.views, self.samples), others);
        let skipped = running.pace(self.events, self.until, monitor, self.outputs, pacing)?;
        running.finish(monitor).map(|()| skipped)
    }
}
