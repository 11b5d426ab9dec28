//! Telling whether two running models have the same future.

use alloc::vec::Vec;
use core::hash::{Hash, Hasher};

use crate::model::atomic::Atomic;
use crate::model::switch::Optional;
use crate::routing::questions::{Question, Questions};
use crate::simulator::atomic::AtomicState;
use crate::simulator::choice::{ChoiceState, Either};
use crate::simulator::collection::Collection;
use crate::simulator::many::ManyState;
use crate::simulator::wrappers::BoxState;
use crate::structure::changes::StructureChanges;
use crate::{Links, Message, Model, Ports};

/// The running form of a model whose states can be compared: every atomic is `Eq + Hash`, and no part
/// is [`Dynamic`](crate::Dynamic).
///
/// It covers states, schedules, timers, random streams, and the messages that wait within a date. A
/// waiting message whose payload is not `PartialEq` equals no other. `#[data]` is taken to be the
/// same, so compare only copies of one model.
#[diagnostic::on_unimplemented(
    message = "the states of `{Self}` cannot be compared, so its branches cannot merge",
    note = "derive `PartialEq`, `Eq` and `Hash` on every atomic"
)]
pub trait StateEq {
    /// Shows `visitor` each leaf of this state beside that of `other`, in a fixed order. Stops and
    /// gives `false` if the visitor does, or if the two differ in shape.
    #[doc(hidden)]
    fn zip_leaves<V: LeafVisitor>(&self, other: &Self, visitor: &mut V) -> bool;

    /// Whether the two are equal.
    fn state_eq(&self, other: &Self) -> bool {
        self.zip_leaves(other, &mut AllEqual)
    }

    /// Hashes what `state_eq` compares, but for the random streams and the payloads.
    fn state_hash(&self, hasher: &mut dyn Hasher) {
        self.zip_leaves(self, &mut HashEach(hasher));
    }
}

/// Something to do with the leaves of two states.
pub trait LeafVisitor {
    /// Tells whether to go on.
    fn visit<L: Leaf>(&mut self, ours: &L, theirs: &L) -> bool;
}

/// A part of a state that has no parts: an atomic, a set of links, or the questions of one asker.
pub trait Leaf {
    /// Whether it is an atomic.
    const IS_ATOMIC: bool = false;

    /// Whether the two are equal.
    fn leaf_eq(&self, other: &Self) -> bool;

    /// Gives equal leaves the same hash.
    fn leaf_hash(&self, hasher: &mut impl Hasher);

    /// Adds the stamp of its last observation, or the serial numbers of its questions.
    #[doc(hidden)]
    fn marks(&self, _stamps: &mut Vec<u64>, _serials: &mut Vec<u64>) {}
}

struct AllEqual;

impl LeafVisitor for AllEqual {
    fn visit<L: Leaf>(&mut self, ours: &L, theirs: &L) -> bool {
        ours.leaf_eq(theirs)
    }
}

struct HashEach<'a>(&'a mut dyn Hasher);

impl LeafVisitor for HashEach<'_> {
    fn visit<L: Leaf>(&mut self, leaf: &L, _: &L) -> bool {
        leaf.leaf_hash(&mut self.0);
        true
    }
}

/// The stamps and the serial numbers of a whole state.
#[derive(Default)]
pub(super) struct Marks(pub(super) Vec<u64>, pub(super) Vec<u64>);

impl LeafVisitor for Marks {
    fn visit<L: Leaf>(&mut self, leaf: &L, _: &L) -> bool {
        leaf.marks(&mut self.0, &mut self.1);
        true
    }
}

#[inline]
fn key<M: Atomic + Eq + Hash>(state: &AtomicState<M>) -> impl Eq + Hash {
    let agenda = state.extras.agenda.get();
    let agenda = agenda.map(|agenda| (agenda.due, agenda.sent.len(), agenda.timer_list()));
    (state.next, state.extras.last.get(), state.extras.initial.get(), agenda, &state.model)
}

impl<M: Atomic + Eq + Hash> Leaf for AtomicState<M> {
    const IS_ATOMIC: bool = true;

    #[inline]
    fn leaf_eq(&self, other: &Self) -> bool {
        let agendas = self.extras.agenda.get().zip(other.extras.agenda.get());
        key(self) == key(other)
            && self.extras.random.get() == other.extras.random.get()
            && agendas.is_none_or(|(ours, theirs)| {
                ours.sent.iter().zip(&theirs.sent).all(|(ours, theirs)| ours.is_same(theirs))
            })
    }

    #[inline]
    fn leaf_hash(&self, hasher: &mut impl Hasher) {
        key(self).hash(hasher);
    }

    fn marks(&self, stamps: &mut Vec<u64>, _: &mut Vec<u64>) {
        stamps.extend(self.extras.watch.get().map(|watch| watch.stamp));
    }
}

impl<O: Message> Leaf for Questions<O> {
    fn leaf_eq(&self, other: &Self) -> bool {
        let is_same = |(ours, theirs): (&Question<O>, &Question<O>)| {
            (ours.coupling, ours.index) == (theirs.coupling, theirs.index)
                && ours.message.is_same(&theirs.message)
        };
        self.iter().count() == other.iter().count() && self.iter().zip(other.iter()).all(is_same)
    }

    fn leaf_hash(&self, hasher: &mut impl Hasher) {
        self.iter().for_each(|question| (question.coupling, question.index).hash(hasher));
    }

    fn marks(&self, _: &mut Vec<u64>, serials: &mut Vec<u64>) {
        serials.extend(self.iter().map(|question| question.serial));
    }
}

impl Leaf for Links {
    fn leaf_eq(&self, other: &Self) -> bool {
        self == other
    }

    fn leaf_hash(&self, hasher: &mut impl Hasher) {
        self.hash(hasher);
    }
}

macro_rules! states {
    ($(impl[$($bounds:tt)*] $Type:ty = |$ours:pat_param, $theirs:pat_param, $visitor:pat_param| $body:expr;)*) => {$(
        impl<$($bounds)*> StateEq for $Type {
            #[inline]
            fn zip_leaves<V: LeafVisitor>(&self, $theirs: &Self, $visitor: &mut V) -> bool {
                let $ours = self;
                $body
            }
        }
    )*};
}

// None for a dynamic collection: members born in different branches may differ in their data.
states! {
    impl[M: Atomic + Eq + Hash] AtomicState<M> = |ours, theirs, visitor| visitor.visit(ours, theirs);
    impl[O: Message] Questions<O> = |ours, theirs, visitor| visitor.visit(ours, theirs);
    impl[] Links = |ours, theirs, visitor| visitor.visit(ours, theirs);
    impl[P: Ports] StructureChanges<P> = |_, _, _| true;
    impl[S: StateEq] BoxState<S> = |ours, theirs, visitor| (**ours).zip_leaves(theirs, visitor);
    impl[S: StateEq] [S] = |ours, theirs, visitor| ours.len() == theirs.len()
        && ours.iter().zip(theirs).all(|(ours, theirs)| ours.zip_leaves(theirs, visitor));
    impl[S: StateEq] Option<S> = |ours, theirs, visitor|
        ours.as_slice().zip_leaves(theirs.as_slice(), visitor);
    impl[S: StateEq] Collection<S> = |ours, theirs, visitor|
        ours.members.zip_leaves(&theirs.members, visitor);
    impl[M: Model<State: StateEq>] ManyState<M> = |ours, theirs, visitor|
        ours.own.members.zip_leaves(&theirs.own.members, visitor);
    impl[M, A: StateEq, B: StateEq] ChoiceState<M, A, B> = |ours, theirs, visitor|
        match (&ours.either, &theirs.either) {
            (Either::Left(ours), Either::Left(theirs)) => ours.zip_leaves(theirs, visitor),
            (Either::Right(ours), Either::Right(theirs)) => ours.zip_leaves(theirs, visitor),
            _ => false,
        };
}
