//! The live branches.

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};

use super::branch::Timing;
use crate::explore::zone::{Term, Zone, absorb};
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
    /// The next date is the least of these.
    pub(super) deadlines: Vec<Term>,
    /// The edges that lead to it.
    pub(super) edges: Vec<usize>,
}

/// The soonest that a branch's next date can be, and a serial number.
type Turn = (u64, usize);

/// The branches that wait for their turn. The soonest date rises along every edge, so branches move
/// through time together, and those that can merge are here together.
pub(super) struct Frontier<M: Model> {
    /// Each with its hash.
    branches: BTreeMap<Turn, (u64, Branch<M>)>,
    by_hash: HashMap<u64, Vec<Turn>>,
    added: usize,
    merger: Option<Merger<M::State>>,
}

impl<M: Model> Frontier<M> {
    pub(super) fn new(merger: Option<Merger<M::State>>) -> Self {
        Self { branches: BTreeMap::new(), by_hash: HashMap::new(), added: 0, merger }
    }

    pub(super) fn len(&self) -> usize {
        self.branches.len()
    }

    pub(super) fn merges(&self) -> bool {
        self.merger.is_some()
    }

    /// Adds `branch`, which takes in those that differ from it in their zone alone, as long as the
    /// union is a zone.
    pub(super) fn push(&mut self, mut branch: Branch<M>) {
        let Some(Merger { same, digest }) = self.merger else {
            self.insert(0, branch);
            return;
        };
        let mut hasher = DefaultHasher::new();
        branch.timing.key().hash(&mut hasher);
        digest(branch.simulation.model(), &mut hasher);
        let hash = hasher.finish();

        let mut alike = self.by_hash.remove(&hash).unwrap_or_default();
        let (mut zone, mut absorbed) = (branch.timing.zone.clone(), Vec::new());
        let is_same = |other: &Branch<M>| {
            other.timing.key() == branch.timing.key()
                && same(other.simulation.model(), branch.simulation.model())
        };
        let union = |zone: &Zone, turn: &Turn| {
            let other = &self.branches[turn].1;
            let is_comparable = zone.variables() == other.timing.zone.variables();
            is_comparable.then(|| zone.union(&other.timing.zone))?.filter(|_| is_same(other))
        };
        absorb(&mut zone, &mut alike, union, |turn| absorbed.push(turn));
        branch.timing.zone = zone;
        for (_, other) in absorbed.iter().filter_map(|turn| self.branches.remove(turn)) {
            branch.deadlines.extend(other.deadlines);
            branch.deadlines.sort_unstable();
            branch.deadlines.dedup();
            let newer = std::mem::replace(&mut branch.edges, other.edges);
            branch.edges.extend(newer);
        }
        alike.push(self.insert(hash, branch));
        self.by_hash.insert(hash, alike);
    }

    fn insert(&mut self, hash: u64, branch: Branch<M>) -> Turn {
        let soonest = branch.deadlines.iter().map(|&term| branch.timing.zone.earliest(term)).min();
        let turn = (soonest.unwrap_or(0), self.added);
        self.added += 1;
        self.branches.insert(turn, (hash, branch));
        turn
    }

    /// The first branch, with its soonest date.
    pub(super) fn pop(&mut self) -> Option<(Time, Branch<M>)> {
        let (turn, (hash, branch)) = self.branches.pop_first()?;
        if let Some(alike) = self.by_hash.get_mut(&hash) {
            alike.retain(|&other| other != turn);
            if alike.is_empty() {
                self.by_hash.remove(&hash);
            }
        }
        Some((Time::from_ticks(turn.0), branch))
    }
}
