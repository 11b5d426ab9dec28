//! One collection's step, spread over threads or ranks.
//!
//! The members are cut into shards of consecutive indices. Each shard takes its members' outputs,
//! and works out which other shards each one reaches. Then each shard routes, for its own members
//! alone, the outputs that reach it, in the senders' order. So every bag is what one thread makes.
//! Outputs that also leave the collection are routed last, by the coupled model as usual.

pub(crate) mod crew;
mod foresight;
mod lookahead;
pub(crate) mod many;
#[cfg(feature = "serde")]
pub(crate) mod partition;
pub(crate) mod ranks;
pub(crate) mod shard;
mod threads;

use super::collection::Collection;
use super::component::{Component, MemberOutput};
use super::coordinator::{Network, fires_now};
use super::node::Node;
use super::numbering::Numbering;
use super::step::Step;
use shard::{Routes, Sent};

/// A collection whose steps can be spread.
pub trait Spread: Component {
    /// Whether this step's outputs go through [`scatter`](Self::scatter). Known after `prepare`.
    fn is_spread(&self) -> bool;

    /// Routes the outputs within the collection, and returns those that also leave it.
    fn scatter<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
        routes: &impl Routes<Self::Member, PLAIN>,
    ) -> Vec<Sent<MemberOutput<Self>>>;
}

impl<S: Node, N: Numbering> Spread for Collection<S, N> {
    #[inline(always)]
    fn is_spread(&self) -> bool {
        cfg!(feature = "rayon") && self.spread
    }

    fn scatter<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        _: &'static str,
        routes: &impl Routes<S, PLAIN>,
    ) -> Vec<Sent<MemberOutput<Self>>> {
        if PLAIN { self.scatter_on_threads(step, routes) } else { Vec::new() }
    }
}

/// If the collection at `field` fires in a spread step, routes its outputs and returns `true`.
#[inline(always)]
pub fn route_spread<N: Network, C: Spread, const PLAIN: bool>(
    network: &mut N,
    step: &mut Step<'_, PLAIN>,
    rank: u32,
    field: impl Fn(&mut N) -> &mut C,
    scatter: impl FnOnce(&mut N, &mut Step<'_, PLAIN>) -> Vec<Sent<MemberOutput<C>>>,
    route_beyond: impl Fn(&mut N, &mut Step<'_, PLAIN>, usize, MemberOutput<C>),
) -> bool {
    #[cold]
    #[inline(never)]
    fn apart(work: impl FnOnce()) {
        work();
    }
    let (spread, next) = (field(network).is_spread(), field(network).next());
    if !spread || !fires_now(network, step, next, rank) {
        return false;
    }
    step.apart(|step| {
        apart(|| {
            for sent in scatter(network, step) {
                route_beyond(network, step, sent.index, sent.message);
            }
        });
    });
    true
}
