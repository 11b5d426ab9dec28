//! The live branches.

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};

use devs_runtime::driver::Driver;
use devs_runtime::{Model, Time};

use super::branch::Dates;
use crate::zone::{Term, Zone, absorb};

/// How to compare the states `S`.
pub(super) struct StateComparison<S> {
    pub(super) same: fn(&S, &S) -> bool,
    pub(super) digest: fn(&S, &mut dyn Hasher),
}

impl<S> Clone for StateComparison<S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for StateComparison<S> {}

pub(super) struct Branch<M: Model> {
    pub(super) driver: Driver<M>,
    pub(super) dates: Dates,
    /// The next date is the least of these.
    pub(super) deadlines: Vec<Term>,
    /// The edges that lead to it.
    pub(super) edges: Vec<usize>,
}

/// The soonest that a branch's next date can be, how many inputs have come if that counts, and a
/// serial number.
type Turn = (u64, usize, usize);

/// The branches that wait for their turn. The soonest date rises along every edge, so branches move
/// through time together, and those that can merge are here together.
pub(super) struct Frontier<M: Model> {
    /// Each with its hash.
    branches: BTreeMap<Turn, (u64, Branch<M>)>,
    by_hash: HashMap<u64, Vec<Turn>>,
    added: usize,
    /// Whether, of branches that are as soon, those with fewer inputs behind them go first. What
    /// follows from them can then merge with the others, which matters where many inputs overlap.
    goes_by_inputs: bool,
    comparison: Option<StateComparison<M::State>>,
}

impl<M: Model> Frontier<M> {
    pub(super) fn new(comparison: Option<StateComparison<M::State>>, goes_by_inputs: bool) -> Self {
        Self {
            branches: BTreeMap::new(),
            by_hash: HashMap::new(),
            added: 0,
            goes_by_inputs,
            comparison,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.branches.len()
    }

    pub(super) fn merges(&self) -> bool {
        self.comparison.is_some()
    }

    /// Adds `branch`, which takes in those that differ from it in their zone alone, as long as the
    /// union is a zone.
    pub(super) fn push(&mut self, mut branch: Branch<M>) {
        let Some(StateComparison { same, digest }) = self.comparison else {
            self.insert(0, branch);
            return;
        };
        let mut hasher = DefaultHasher::new();
        branch.dates.key().hash(&mut hasher);
        digest(branch.driver.model(), &mut hasher);
        let hash = hasher.finish();

        let mut alike = self.by_hash.remove(&hash).unwrap_or_default();
        let (mut zone, mut absorbed) = (branch.dates.zone.clone(), Vec::new());
        let is_same = |other: &Branch<M>| {
            other.dates.key() == branch.dates.key()
                && same(other.driver.model(), branch.driver.model())
        };
        let union = |zone: &Zone, turn: &Turn| {
            let other = &self.branches[turn].1;
            let is_comparable = zone.variables() == other.dates.zone.variables();
            is_comparable.then(|| zone.union(&other.dates.zone))?.filter(|_| is_same(other))
        };
        absorb(&mut zone, &mut alike, union, |turn| absorbed.push(turn));
        branch.dates.zone = zone;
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
        let soonest = branch.deadlines.iter().map(|&term| branch.dates.zone.earliest(term)).min();
        let arrived = branch.dates.admitted - branch.dates.pending.len();
        let turn =
            (soonest.unwrap_or(0), if self.goes_by_inputs { arrived } else { 0 }, self.added);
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
