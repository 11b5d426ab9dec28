//! The live branches.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::branch::Timing;
use crate::explore::graph::Graph;
use crate::explore::zone::Term;
use crate::{Model, Simulation, Time};

/// How to compare the states `S`.
pub(super) struct Merger<S> {
    pub(super) same: fn(&S, &S) -> bool,
    pub(super) digest: fn(&S, &mut dyn Hasher),
}

impl<S> Clone for Merger<S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Merger<S> {}

pub(super) struct Branch<M: Model> {
    pub(super) simulation: Simulation<M>,
    pub(super) timing: Timing,
}

/// Branches by the soonest that their next date can be, then by hash and node.
///
/// That date rises along every edge, and is the same for equal branches. So a branch meets all its
/// equals before it is taken, and none needs to be remembered afterwards.
pub(super) struct Frontier<M: Model> {
    branches: BTreeMap<(u64, u64, usize), Branch<M>>,
    merger: Option<Merger<M::State>>,
}

impl<M: Model> Frontier<M> {
    pub(super) fn new(merger: Option<Merger<M::State>>) -> Self {
        Self { branches: BTreeMap::new(), merger }
    }

    pub(super) fn len(&self) -> usize {
        self.branches.len()
    }

    pub(super) fn merges(&self) -> bool {
        self.merger.is_some()
    }

    /// The node of `branch`: that of an equal one, or a new one in `graph`.
    pub(super) fn place(
        &mut self,
        branch: Branch<M>,
        deadlines: &[Term],
        graph: &mut Graph,
    ) -> usize {
        let Branch { simulation, timing } = &branch;
        let soonest = deadlines.iter().map(|&term| timing.zone.earliest(term)).min().unwrap_or(0);
        let mut hash = 0;
        if let Some(Merger { same, digest }) = self.merger {
            let mut hasher = DefaultHasher::new();
            timing.hash(&mut hasher);
            digest(simulation.model(), &mut hasher);
            hash = hasher.finish();
            let mut alike = self.branches.range((soonest, hash, 0)..(soonest, hash, usize::MAX));
            if let Some((&(.., node), _)) = alike.find(|(_, other)| {
                other.timing == *timing && same(other.simulation.model(), simulation.model())
            }) {
                return node;
            }
        }
        let node = graph.add_node(timing.zone.variables(), deadlines);
        self.branches.insert((soonest, hash, node), branch);
        node
    }

    /// The first branch, with its soonest date and its node.
    pub(super) fn pop(&mut self) -> Option<(Time, usize, Branch<M>)> {
        let ((soonest, _, node), branch) = self.branches.pop_first()?;
        Some((Time::from_ticks(soonest), node, branch))
    }
}
