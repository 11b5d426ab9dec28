//! The ways to drive one run: straight through, in real time, with checkpoints, or on ranks.

pub(crate) mod checkpoints;
pub(crate) mod context;
pub(crate) mod digest;
pub(crate) mod events;
pub(crate) mod goal;
pub(crate) mod interrupt;
pub(crate) mod launch;
pub(crate) mod live;
pub(crate) mod model;
pub(crate) mod panics;
#[cfg_attr(not(feature = "mpi"), path = "ranks/absent.rs")]
pub(crate) mod ranks;
pub(crate) mod record;
pub(crate) mod subject;
pub(crate) mod tables;
mod tagged;
pub(crate) mod witness;

use std::sync::atomic::AtomicBool;

use devs_runtime::inspect::Monitor;
use devs_runtime::view::{Sample, View, Views};
use devs_runtime::{BoxError, DynMessage, DynSimulation, Time};
use events::Feed;

use crate::error::Result;
use crate::formats::data::{OutputRow, RowReader};

/// Takes the top model's outputs.
pub(crate) type Collector<'a> = &'a mut dyn FnMut(Time, OutputRow<'_>) -> Result<()>;

/// A run that is ready to go, with where its results go.
pub(crate) struct RunSpec<'a> {
    pub(crate) feed: Feed<'a>,
    pub(crate) until: Time,
    pub(crate) views: Vec<View>,
    pub(crate) outputs: Option<Collector<'a>>,
    pub(crate) samples: &'a mut dyn FnMut(&Sample<'_>) -> Result<(), BoxError>,
}

impl RunSpec<'_> {
    pub(crate) fn run(
        self,
        others: &mut impl Monitor,
        simulation: &mut DynSimulation<'_>,
    ) -> Result<()> {
        self.run_in_parts(others, simulation, &AtomicBool::new(false), &|_| true)
    }

    /// At each `pause` it gives `go_on` the date, and ends there if told to.
    fn run_in_parts(
        mut self,
        others: &mut impl Monitor,
        simulation: &mut DynSimulation<'_>,
        pause: &AtomicBool,
        go_on: &dyn Fn(Time) -> bool,
    ) -> Result<()> {
        let monitor = &mut (Views::new(self.views, self.samples), others);
        let mut sink = rows(self.outputs);
        while !self.feed.advance(simulation, (self.until, pause), monitor, &mut sink)?
            && go_on(simulation.now())
        {}
        Ok(simulation.watched(monitor).finish()?)
    }
}

/// What to say of a run with no `until` that ended only because the dates ran out.
pub(crate) fn ran_out_of_time(until: Time, end: Time) -> Option<String> {
    // The last event of a cycle may come a whole period before the last date.
    (until.is_never() && end > Time::MAX - Time::MAX / 100).then(|| {
        format!(
            "the run went on to date {end}, where time runs out, and a mean over time is of all \
             that; something such as a roster never comes to rest"
        )
    })
}

/// Gives each message to `collector` as a row.
fn rows(
    mut collector: Option<Collector<'_>>,
) -> impl FnMut(Time, DynMessage<'_>) -> Result<(), BoxError> {
    let mut reader = RowReader::default();
    move |date, message| {
        Ok(collector.as_mut().map_or(Ok(()), |take| take(date, reader.read(message)?))?)
    }
}
