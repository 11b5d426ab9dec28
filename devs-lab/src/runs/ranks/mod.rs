//! One simulation on several ranks. The first writes the results.

mod merge;
mod mpi;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use ::mpi::environment::Universe;
use devs_runtime::inspect::{Coupling, CouplingKind, End, Part};
use devs_runtime::ranks::Transport;
use devs_runtime::view::{Tracer, Views};
use devs_runtime::{BoxError, DynSimulation, Path, Time};

use self::merge::{RankMerger, Rows, holder};
use self::mpi::World;
use super::{Collector, RunSpec};
use crate::error::{Error, Result};
use crate::formats::data::{Emitted, OutputRow, RowReader};
use crate::formats::output::TraceFilter;
use crate::runs::panics;

pub(crate) struct RunRanks {
    world: Arc<World>,
    _universe: Universe,
}

impl RunRanks {
    pub(crate) fn join() -> Result<Self> {
        let universe = super::launch::join()?;
        Ok(Self { world: Arc::new(World::new()), _universe: universe })
    }

    pub(crate) fn transport(&self) -> Arc<dyn Transport> {
        Arc::<World>::clone(&self.world)
    }

    pub(crate) fn is_first(&self) -> bool {
        self.world.rank() == 0
    }

    /// Refuses to go on unless all ranks have the same for each of these, which have their names.
    pub(crate) fn compare(&self, own: &[(&str, String)]) -> Result<()> {
        let digests: Vec<_> =
            own.iter().map(|(_, text)| crc32fast::hash(text.as_bytes()).to_le_bytes()).collect();
        let all = self
            .world
            .exchange(vec![digests.concat(); self.world.size()])
            .map_err(Error::unboxed)?;
        let Some(rank) = all.iter().position(|theirs| *theirs != all[0]) else { return Ok(()) };
        let same =
            all[0].chunks(4).zip(all[rank].chunks(4)).take_while(|(ours, theirs)| ours == theirs);
        let what = own.get(same.count()).map_or("program", |(name, _)| name);
        Err(Error::input(format_args!("rank {rank} does not have the same {what} as rank 0")))
    }

    /// Ends this rank's part. Every rank gets the same answer, however many calls it makes.
    pub(crate) fn conclude(&self, own: Result<()>) -> Result<()> {
        self.world.conclude(own)
    }

    /// `shared` is what to [`compare`](Self::compare) first. `filter` is there if the run is traced,
    /// and `lines` then takes the trace.
    pub(crate) fn run(
        &self,
        mut run: RunSpec<'_>,
        shared: &[(&str, String)],
        simulation: &mut DynSimulation<'_>,
        filter: Option<&TraceFilter>,
        lines: &mut dyn FnMut(&str) -> Result<(), BoxError>,
    ) -> Result<()> {
        let (collections, rows, world) =
            (shared_collections(simulation.part())?, RefCell::<Rows>::default(), &*self.world);
        // A model that failed to start has not come to the meeting at which the others wait.
        simulation.run_before(Time::ZERO)?;
        // From here on, every rank is sure to come to the end of this function.
        self.compare(shared)?;
        let is_watched = filter.is_some() || !run.views.is_empty();
        let views = Views::new(run.views, |sample| {
            rows.borrow_mut().add_sample(sample, world);
            Ok(())
        });
        let tracer = filter.map(|filter| {
            filter.apply(Tracer::new(|event| {
                rows.borrow_mut().add_event(event, &collections, world);
                Ok(())
            }))
        });
        let merger = is_watched.then_some(RankMerger {
            world,
            rows: &rows,
            samples: run.samples,
            lines,
            wait: (1, 0),
        });
        let (mut monitor, mut reader) = (((views, tracer), merger), RowReader::default());
        let mut outputs =
            run.outputs.map(|collector| HeldOutputs { collector, world, held: VecDeque::new() });
        let ran = panics::catch("the program", || {
            run.feed.advance(
                simulation,
                (run.until, &AtomicBool::new(false)),
                &mut monitor,
                |date, message| {
                    let Some(outputs) = &mut outputs else { return Ok(()) };
                    Ok(outputs.take(date, message.port(), reader.read(message)?)?)
                },
            )?;
            // What is sampled at the finish comes after all else of its date.
            monitor
                .1
                .as_mut()
                .map(|merger| merger.merge(false))
                .transpose()
                .map_err(Error::unboxed)?;
            simulation.watched(&mut monitor).finish()?;
            monitor.1.as_mut().map(|merger| merger.merge(false)).transpose().map_err(Error::unboxed)
        });
        let all = self.conclude(ran.map(drop));
        if let (Err(_), Some(merger)) = (&all, &mut monitor.1) {
            let _ = merger.merge(true);
        }
        let released = outputs.map_or(Ok(()), |mut outputs| outputs.release());
        all.and(released)
    }
}

/// Keeps each output back until it is known that no rank has failed before it.
struct HeldOutputs<'a> {
    collector: Collector<'a>,
    world: &'a World,
    /// Each with the number of marks.
    held: VecDeque<(u64, Time, Emitted)>,
}

impl HeldOutputs<'_> {
    fn take(&mut self, date: Time, port: &'static str, row: OutputRow<'_>) -> Result<()> {
        self.held.push_back((self.world.marks(), date, Emitted::new(port, row)));
        self.release()
    }

    fn release(&mut self) -> Result<()> {
        let sound = self.world.sound_marks();
        while let Some((_, date, output)) = self.held.pop_front_if(|output| output.0 <= sound) {
            (self.collector)(date, output.row())?;
        }
        Ok(())
    }
}

/// The owner and the name of each collection that is shared out, or what cannot cross ranks.
fn shared_collections(top: Part<'_>) -> Result<Vec<(Path, &'static str)>> {
    let (mut shared, mut refusal, mut checked) =
        (Vec::<(Path, &str)>::new(), None, std::collections::HashSet::new());
    top.walk(|path, part| {
        let own = part.components().filter(|component| component.len_on_all_ranks().is_some());
        shared.extend(own.map(|component| (path.clone(), component.name())));
        let inside = holder(&shared, path).is_some();
        if part.state().is_some() || (inside && !checked.insert(part.name())) {
            return;
        }
        for coupling in part.description().couplings.iter().filter(|coupling| matches!(coupling.kind, CouplingKind::Question(_))) {
            let asks_from_a_share = part.components().any(|each| Some(each.name()) == coupling.from.component && each.len_on_all_ranks().is_some());
            if inside || asks_from_a_share || reaches_a_share(part, coupling.to) {
                let (path, text) = (path.to_string_or(top.name()), coupling.text);
                refusal.get_or_insert(format!("in `{path}`, the coupling `{text}` is a question that involves a `Many`, and questions cannot cross ranks"));
            }
        }
    });
    match refusal {
        Some(refusal) => Err(Error::input(refusal)),
        None if shared.is_empty() => Err(Error::input(format_args!(
            "`{}` has no `Many` outside other collections, so there is nothing to share out among ranks",
            top.name()
        ))),
        None => Ok(shared),
    }
}

/// Whether the function at `end` is one of a shared collection, or is forwarded to one.
fn reaches_a_share(owner: Part<'_>, end: End) -> bool {
    let Some(component) = owner.components().find(|each| Some(each.name()) == end.component) else {
        return false;
    };
    component.len_on_all_ranks().is_some()
        || component.member(None).is_some_and(|part| {
            let forwards = |coupling: &&Coupling| {
                coupling.kind == CouplingKind::Forward && coupling.from.port == end.port
            };
            part.description()
                .couplings
                .iter()
                .filter(forwards)
                .any(|coupling| reaches_a_share(part, coupling.to))
        })
}
