//! A simulation behind [`Running`]. This too is compiled again for each model.

use std::sync::atomic::AtomicBool;

use devs_runtime::inspect::{Monitor, Part};
use devs_runtime::{Input, Model, Output, Simulation, Time};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::storage::{self, Storage};
use crate::error::{Error, Result};
use crate::formats::data::Emitted;
use crate::runs::live::{self, Pacing};
use crate::runs::subject::{Collector, Events, Running};

/// How many inputs wait in the simulation at a time.
const CHUNK: usize = 256;

pub(super) struct Active<'a, M: Model> {
    pub(super) simulation: Simulation<M>,
    pub(super) storage: Option<&'a Storage<M>>,
}

pub(super) fn events_of<M: Model>(events: Option<&Events>) -> &[(Time, Input<M>)]
where
    Input<M>: 'static,
{
    events
        .and_then(|events| events.0.downcast_ref::<Vec<(Time, Input<M>)>>())
        .map_or(&[], Vec::as_slice)
}

fn collect(collector: &mut Option<Collector<'_>>, at: Time, output: &impl Serialize) -> Result<()> {
    collector.as_mut().map_or(Ok(()), |collect| collect(at, Emitted::of(output)?))
}

impl<M: Model> Running for Active<'_, M>
where
    Input<M>: DeserializeOwned + 'static,
    Output<M>: Serialize,
{
    fn part(&self) -> Part<'_> {
        self.simulation.part()
    }

    fn now(&self) -> Time {
        self.simulation.now()
    }

    fn advance(
        &mut self,
        (events, injected): (Option<&Events>, &mut usize),
        until: Time,
        monitor: &mut dyn Monitor,
        mut collector: Option<Collector<'_>>,
        pause: &AtomicBool,
    ) -> Result<bool> {
        let (simulation, events) = (&mut self.simulation, events_of::<M>(events));
        let mut sink = |at, output: Output<M>| Ok(collect(&mut collector, at, &output)?);
        let due = events.get(*injected..events.partition_point(|event| event.0 <= until));
        for chunk in due.unwrap_or_default().chunks(CHUNK) {
            simulation.watched(monitor).pause_on(pause).run_before_with(chunk[0].0, &mut sink)?;
            if simulation.now() < chunk[0].0 {
                return Ok(simulation.stopped());
            }
            chunk.iter().try_for_each(|(at, input)| simulation.inject(*at, input.clone()))?;
            *injected += chunk.len();
        }
        simulation.watched(monitor).pause_on(pause).run_until_with(until, &mut sink)?;
        Ok(simulation.stopped()
            || simulation.now() == until
            || (until.is_never() && simulation.next_event().is_never()))
    }

    fn pace(
        &mut self,
        events: Option<&Events>,
        until: Time,
        monitor: &mut dyn Monitor,
        mut collector: Option<Collector<'_>>,
        pacing: Pacing,
    ) -> Result<Option<Error>> {
        events_of::<M>(events)
            .iter()
            .try_for_each(|(at, input)| self.simulation.inject(*at, input.clone()))?;
        live::run(&mut self.simulation, pacing, until, monitor, &mut |at, output| {
            collect(&mut collector, at, &output)
        })
    }

    fn finish(&mut self, monitor: &mut dyn Monitor) -> Result<()> {
        Ok(self.simulation.watched(monitor).finish()?)
    }

    fn save(&self, bytes: Vec<u8>) -> Result<Vec<u8>> {
        let saved = (self.storage.ok_or_else(storage::refusal)?.save)(&self.simulation, bytes);
        saved.map_err(|cause| {
            Error::model(format_args!("the model's state cannot be saved: {cause}"))
        })
    }
}
