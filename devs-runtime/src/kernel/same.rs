//! Telling whether two running models, between dates, have the same future.

use std::hash::{Hash, Hasher};

use super::collection::Collection;
use super::simulator::AtomicState;
use super::wrappers::BoxState;
use crate::model::atomic::Atomic;
use crate::model::switch::Store;

/// Equality and hashing of states, schedules and timers, for forkable models of one origin.
#[diagnostic::on_unimplemented(
    message = "the states of `{Self}` cannot be compared, so its branches cannot merge",
    note = "derive `PartialEq`, `Eq` and `Hash` on every atomic"
)]
pub trait Same {
    /// Whether the two are equal.
    fn same(&self, other: &Self) -> bool;
    /// Hashes what `same` compares.
    fn digest(&self, hasher: &mut dyn Hasher);
}

fn key<M: Atomic + Eq + Hash>(state: &AtomicState<M>) -> impl Eq + Hash {
    let agenda = state.extras.agenda.get().map(|agenda| (agenda.due, agenda.timer_list()));
    (state.next, state.extras.last.get(), agenda, &state.model)
}

impl<M: Atomic + Eq + Hash> Same for AtomicState<M> {
    fn same(&self, other: &Self) -> bool {
        key(self) == key(other)
    }

    fn digest(&self, mut hasher: &mut dyn Hasher) {
        key(self).hash(&mut hasher);
    }
}

impl<S: Same> Same for BoxState<S> {
    fn same(&self, other: &Self) -> bool {
        (**self).same(other)
    }

    fn digest(&self, hasher: &mut dyn Hasher) {
        (**self).digest(hasher);
    }
}

impl<S: Same> Same for [S] {
    fn same(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().zip(other).all(|(ours, theirs)| ours.same(theirs))
    }

    fn digest(&self, hasher: &mut dyn Hasher) {
        self.iter().for_each(|each| each.digest(hasher));
    }
}

impl<S: Same> Same for Option<S> {
    fn same(&self, other: &Self) -> bool {
        self.as_slice().same(other.as_slice())
    }

    fn digest(&self, hasher: &mut dyn Hasher) {
        self.as_slice().digest(hasher);
    }
}

// Not for a dynamic collection: members born in different branches may differ in their data.
impl<S: Same> Same for Collection<S> {
    fn same(&self, other: &Self) -> bool {
        self.members.same(&other.members)
    }

    fn digest(&self, hasher: &mut dyn Hasher) {
        self.members.digest(hasher);
    }
}
