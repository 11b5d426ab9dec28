//! One collection's step, on threads or ranks.
//!
//! The members are cut into shards of consecutive indices. Each shard takes its members' outputs,
//! and works out which other shards each one reaches. Then each shard routes, for its own members
//! alone, the outputs that reach it, in the senders' order. So every bag is what one thread makes.
//! Outputs that also leave the collection are routed last, by the coupled model as usual.
//!
//! Each pass decides for itself whether it is parallel, and leaves nothing for a later one to undo.

pub(crate) mod failure;
pub(crate) mod lookahead;
#[cfg(feature = "serde")]
pub(crate) mod partition;
pub(crate) mod pool;
pub(crate) mod ranks;
pub(crate) mod shard;
mod spans;
mod threads;

use failure::RankFailure;
use pool::Pass;
use shard::{Leaving, Routes};

use crate::simulator::collection::Collection;
use crate::simulator::component::{Component, MemberOutput};
use crate::simulator::coupled::{Coupled, fires_now, route_from};
use crate::simulator::numbering::Numbering;
use crate::simulator::protocol::Simulator;
use crate::simulator::step::Step;

/// A collection whose outputs can be routed in parallel.
pub trait Parallel: Component {
    /// Begins the pass that routes this step's outputs. `None` if that is surely for one thread.
    fn begin_outputs<const PLAIN: bool>(&mut self, step: &Step<'_, PLAIN>) -> Option<Pass>;

    /// Routes the outputs within the collection, and returns those that also leave it.
    fn scatter<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
        routes: &impl Routes<Self::Member, PLAIN>,
    ) -> Leaving<MemberOutput<Self>>;

    /// Ends the pass. `failed` is the index of the first member whose outputs have failed.
    fn end_outputs(&mut self, pass: Pass, failed: Option<usize>);
}

impl<S: Simulator, N: Numbering> Parallel for Collection<S, N> {
    #[inline(always)]
    fn begin_outputs<const PLAIN: bool>(&mut self, step: &Step<'_, PLAIN>) -> Option<Pass> {
        let members = self.firing.len();
        let pool = step.pool().filter(|pool| !pool.ignores(members))?;
        Some(self.paces().outputs.begin(pool, members))
    }

    fn scatter<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        _: &'static str,
        routes: &impl Routes<S, PLAIN>,
    ) -> Leaving<MemberOutput<Self>> {
        match step.pool() {
            Some(pool) if PLAIN => self.scatter_on_threads(step, pool, routes),
            _ => Leaving::default(),
        }
    }

    #[cold]
    fn end_outputs(&mut self, pass: Pass, _: Option<usize>) {
        self.paces().outputs.end(pass);
    }
}

/// As [`route_from`], for a collection whose step may be parallel. It then goes through `scatter`,
/// and what leaves the collection through `route_beyond`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn route_parallel<N: Coupled, C: Parallel, const PLAIN: bool>(
    coupled: &mut N,
    step: &mut Step<'_, PLAIN>,
    component: (u32, &'static str),
    field: impl Fn(&mut N) -> &mut C,
    route: impl Fn(&mut N, &mut Step<'_, PLAIN>, usize, MemberOutput<C>),
    scatter: impl FnOnce(&mut N, &mut Step<'_, PLAIN>) -> Leaving<MemberOutput<C>>,
    route_beyond: impl Fn(&mut N, &mut Step<'_, PLAIN>, usize, MemberOutput<C>),
) {
    #[cold]
    #[inline(never)]
    fn apart(work: impl FnOnce()) {
        work();
    }
    let next = field(coupled).next();
    if !fires_now(coupled, step, next, component.0) {
        return;
    }
    match field(coupled).begin_outputs(step) {
        Some(pass) if pass.parallel => {
            let step = &mut step.copy::<PLAIN>();
            apart(|| {
                if step.signals.has_fault() {
                    return;
                }
                let Leaving { outputs, failure } = scatter(coupled, step);
                if step.signals.has_fault() {
                    return;
                }
                let end = failure.as_ref().map_or(usize::MAX, |failure| failure.sender);
                let earlier = outputs.into_iter().take_while(|sent| sent.index < end);
                let owner = coupled.coordinator().identity();
                let beyond = RankFailure::first(
                    step,
                    owner,
                    earlier,
                    |sent| sent.index,
                    |step, sent| {
                        route_beyond(coupled, step, sent.index, sent.message);
                    },
                );
                let failure = beyond.or(failure);
                field(coupled).end_outputs(pass, failure.as_ref().map(|failure| failure.sender));
                failure.into_iter().for_each(|failure| failure.raise(step));
            });
        }
        pass => {
            route_from(coupled, step, component, &field, route);
            if let Some(pass) = pass {
                field(coupled).end_outputs(pass, None);
            }
        }
    }
}
