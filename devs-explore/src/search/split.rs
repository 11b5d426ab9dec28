//! Forking a zone on the comparisons that it leaves open.

use crate::zone::{Bound, Term, Zone};

/// Pruning is cubic, and only makes conditions easier to read.
const MOST_PRUNED: usize = 8;

/// A part of a branch's zone, in which the next date is known.
#[derive(Clone)]
pub(super) struct ZoneSplit {
    pub(super) now: Term,
    pub(super) zone: Zone,
    /// The bounds that cut the part out.
    pub(super) guards: Vec<Bound>,
}

impl ZoneSplit {
    /// The part of `zone` in which `deadlines[index]` is the first of the least, if there is one.
    pub(super) fn of(zone: &Zone, deadlines: &[Term], index: usize) -> Option<Self> {
        let now = deadlines[index];
        let mut split = Self { now, zone: zone.clone(), guards: Vec::new() };
        for (position, &other) in deadlines.iter().enumerate() {
            let bound = if position < index { now.before(other) } else { now.at_most(other) };
            if !split.zone.allows(bound) {
                return None;
            }
            split.assume(bound);
        }
        Some(split)
    }

    fn assume(&mut self, bound: Bound) {
        if !self.zone.implies(bound) {
            self.zone.restrict(bound);
            self.guards.push(bound);
        }
    }

    /// Whether `bound` holds. If that is open it holds from now on, and the rest goes to `others`.
    pub(super) fn decide(&mut self, bound: Bound, others: &mut Vec<Self>) -> bool {
        if !self.zone.allows(bound) {
            return false;
        }
        if !self.zone.implies(bound) {
            let mut other = self.clone();
            other.assume(bound.negated());
            others.push(other);
            self.assume(bound);
        }
        true
    }

    /// Drops the guards that the others imply within `whole`, the zone that was cut.
    pub(super) fn tidy(&mut self, whole: &Zone) {
        if (2..=MOST_PRUNED).contains(&self.guards.len()) {
            whole.prune(&mut self.guards);
        }
    }
}
