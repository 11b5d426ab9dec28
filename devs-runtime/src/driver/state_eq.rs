//! Telling whether two running models, between dates, have the same future.

use core::hash::{Hash, Hasher};

use crate::model::atomic::Atomic;
use crate::model::switch::Optional;
use crate::simulator::atomic::AtomicState;
use crate::simulator::collection::Collection;
use crate::simulator::wrappers::BoxState;

/// The running form of a model whose states can be compared: every atomic is `Eq + Hash`, and no part
/// is [`Dynamic`](crate::Dynamic).
///
/// It covers states, schedules, timers and random streams, between dates. `#[data]` is taken to be the
/// same, so compare only copies of one model.
#[diagnostic::on_unimplemented(
    message = "the states of `{Self}` cannot be compared, so its branches cannot merge",
    note = "derive `PartialEq`, `Eq` and `Hash` on every atomic"
)]
pub trait StateEq {
    /// Whether the two are equal.
    fn state_eq(&self, other: &Self) -> bool;
    /// Hashes what `state_eq` compares, but for the random streams.
    fn state_hash(&self, hasher: &mut dyn Hasher);
}

fn key<M: Atomic + Eq + Hash>(state: &AtomicState<M>) -> impl Eq + Hash {
    let agenda = state.extras.agenda.get().map(|agenda| (agenda.due, agenda.timer_list()));
    (state.next, state.extras.last.get(), agenda, &state.model)
}

impl<M: Atomic + Eq + Hash> StateEq for AtomicState<M> {
    fn state_eq(&self, other: &Self) -> bool {
        key(self) == key(other) && self.extras.random.get() == other.extras.random.get()
    }

    fn state_hash(&self, mut hasher: &mut dyn Hasher) {
        key(self).hash(&mut hasher);
    }
}

impl<S: StateEq> StateEq for BoxState<S> {
    fn state_eq(&self, other: &Self) -> bool {
        (**self).state_eq(other)
    }

    fn state_hash(&self, hasher: &mut dyn Hasher) {
        (**self).state_hash(hasher);
    }
}

impl<S: StateEq> StateEq for [S] {
    fn state_eq(&self, other: &Self) -> bool {
        self.len() == other.len()
            && self.iter().zip(other).all(|(ours, theirs)| ours.state_eq(theirs))
    }

    fn state_hash(&self, hasher: &mut dyn Hasher) {
        self.iter().for_each(|each| each.state_hash(hasher));
    }
}

impl<S: StateEq> StateEq for Option<S> {
    fn state_eq(&self, other: &Self) -> bool {
        self.as_slice().state_eq(other.as_slice())
    }

    fn state_hash(&self, hasher: &mut dyn Hasher) {
        self.as_slice().state_hash(hasher);
    }
}

// Not for a dynamic collection: members born in different branches may differ in their data.
impl<S: StateEq> StateEq for Collection<S> {
    fn state_eq(&self, other: &Self) -> bool {
        self.members.state_eq(&other.members)
    }

    fn state_hash(&self, hasher: &mut dyn Hasher) {
        self.members.state_hash(hasher);
    }
}
