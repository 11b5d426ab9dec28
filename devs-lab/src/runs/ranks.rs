//! One simulation on several ranks. The first writes the results.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use devs_runtime::inspect::{Coupling, CouplingKind, End, Part};
use devs_runtime::support::Link;
use devs_runtime::view::{Tracer, Views};
use devs_runtime::{BoxError, Path};
use mpi::environment::Universe;

use super::RunSpec;
use super::merge::{RankMerger, Rows, holder};
use super::mpi::World;
use crate::error::{Error, Result};
use crate::formats::output::TraceFilter;
use crate::runs::subject::Running;

pub(crate) struct RunRanks {
    world: Arc<World>,
    _universe: Universe,
}

impl RunRanks {
    pub(crate) fn join() -> Result<Self> {
        let universe = super::launch::join()?;
        Ok(Self { world: Arc::new(World::new()), _universe: universe })
    }

    pub(crate) fn link(&self) -> Arc<dyn Link> {
        Arc::<World>::clone(&self.world)
    }

    pub(crate) fn is_first(&self) -> bool {
        self.world.rank() == 0
    }

    /// Ends this rank's part. Every rank gets the same answer, however many calls it makes.
    pub(crate) fn conclude(&self, own: Result<()>) -> Result<()> {
        self.world.conclude(own)
    }

    /// `filter` is there if the run is traced, and `lines` then takes the trace.
    pub(crate) fn run(
        &self,
        job: RunSpec<'_>,
        running: &mut dyn Running,
        filter: Option<&TraceFilter>,
        lines: &mut dyn FnMut(&str) -> Result<(), BoxError>,
    ) -> Result<()> {
        let (shared, rows, world) =
            (shared_collections(running.part())?, RefCell::<Rows>::default(), &*self.world);
        let is_watched = filter.is_some() || !job.views.is_empty();
        let views = Views::new(job.views, |sample| {
            rows.borrow_mut().add_sample(sample);
            Ok(())
        });
        let tracer = filter.map(|filter| {
            filter.apply(Tracer::new(|event| {
                rows.borrow_mut().add_event(event, &shared, world);
                Ok(())
            }))
        });
        let merger = is_watched.then_some(RankMerger {
            world,
            rows: &rows,
            samples: job.samples,
            lines,
            wait: (1, 0),
        });
        let mut monitor = ((views, tracer), merger);
        running.advance(
            (job.events, &mut 0),
            job.until,
            &mut monitor,
            job.outputs,
            &AtomicBool::new(false),
        )?;
        // What is sampled at the finish comes after all else of its date.
        monitor.1.as_mut().map(RankMerger::merge).transpose().map_err(Error::unboxed)?;
        running.finish(&mut monitor)?;
        monitor.1.as_mut().map(RankMerger::merge).transpose().map_err(Error::unboxed)?;
        self.conclude(Ok(()))
    }
}

/// The owner and the name of each collection that is shared out, or what cannot cross ranks.
fn shared_collections(top: Part<'_>) -> Result<Vec<(Path, &'static str)>> {
    let (mut shared, mut refusal, mut checked) =
        (Vec::<(Path, &str)>::new(), None, std::collections::HashSet::new());
    top.walk(|path, part| {
        let own = part.components().filter(|component| component.shared_len().is_some());
        shared.extend(own.map(|component| (path.clone(), component.name())));
        let inside = holder(&shared, path).is_some();
        if part.state().is_some() || (inside && !checked.insert(part.name())) {
            return;
        }
        for coupling in part.description().couplings.iter().filter(|coupling| matches!(coupling.kind, CouplingKind::Question(_))) {
            let asks_from_a_share = part.components().any(|each| Some(each.name()) == coupling.from.component && each.shared_len().is_some());
            if inside || asks_from_a_share || reaches_a_share(part, coupling.to) {
                let (path, text) = (path.or(top.name()), coupling.text);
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
    component.shared_len().is_some()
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
