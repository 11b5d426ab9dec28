//! An atomic through serde: its state, its next date, and the storage that it uses.
//!
//! Version 2 says for each kind of storage whether it is there. In version 1 that followed from how
//! `#[atomic]` then read the uses of `cx`, which it still works out as `IN_VERSION_1`.
//!
//! An initial elapsed time is taken off the date of the last transition, modulo 2⁶⁴.

use core::marker::PhantomData;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::simulation::ReadContext;
use crate::model::agenda::Agenda;
use crate::model::atomic::Uses;
use crate::model::declared::NoTimer;
use crate::model::switch::{Absent, Kept, Optional, Switch};
use crate::simulator::atomic::{AgendaOf, AtomicState, UsesOf, Watch, atomic_state};
use crate::{Atomic, RandomStream, Time};

/// The agenda of an atomic that neither sends nor has timers.
type NoAgenda = Agenda<NoTimer, NoTimer>;
type KeptAgenda<M> = <<UsesOf<M> as Uses>::Agenda as Switch>::Of<AgendaOf<M>>;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Extras")]
struct StoredExtras<L, R, A, O> {
    last: L,
    random: R,
    agenda: A,
    observed: O,
}

impl<T: Serialize> Serialize for Kept<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_some(&self.0)
    }
}

impl Serialize for Absent {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_none()
    }
}

impl<M: Atomic + Serialize> Serialize for AtomicState<M>
where
    KeptAgenda<M>: Serialize,
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let initial = self.extras.initial.get().map_or(0, |initial| initial.ticks());
        let earlier = |last: &Time| Time::from_ticks(last.ticks().wrapping_sub(initial));
        let (last, random) = (self.extras.last.get().map(earlier), self.extras.random.get());
        let observed = self.extras.watch.get().map(|watch| watch.stamp);
        let extras = StoredExtras { last, random, agenda: &self.extras.agenda, observed };
        (&self.model, self.next, extras).serialize(serializer)
    }
}

/// The `N`th kind of storage of an `M`, as either version has it.
struct Maybe<M, T, const N: usize>(Option<T>, PhantomData<M>);

impl<'de, M: Atomic, T: Deserialize<'de>, const N: usize> Deserialize<'de> for Maybe<M, T, N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        mod version_1 {
            #[derive(serde::Deserialize)]
            pub(super) struct Kept<T>(pub(super) T);
            #[derive(serde::Deserialize)]
            pub(super) struct Absent;
        }
        let is_there = M::IN_VERSION_1.get(N).copied().unwrap_or(!M::OBSERVATIONS.is_empty());
        let value = match (ReadContext::get().version, is_there) {
            (1, true) => Some(version_1::Kept::deserialize(deserializer)?.0),
            (1, false) => version_1::Absent::deserialize(deserializer).map(|_| None)?,
            _ => Option::deserialize(deserializer)?,
        };
        Ok(Self(value, PhantomData))
    }
}

/// The storage of an agenda, from the one that was stored or else from the date of the next event.
pub trait RestoredAgenda<'de>: Sized {
    /// What can have been stored.
    type Stored: Deserialize<'de>;
    /// The storage.
    fn restored(stored: Option<Self::Stored>, next: Time) -> Self;
}

impl<'de, O, T: Clone + Eq + core::hash::Hash> RestoredAgenda<'de> for Kept<Agenda<O, T>>
where
    Agenda<O, T>: Deserialize<'de>,
{
    type Stored = Agenda<O, T>;

    fn restored(stored: Option<Self::Stored>, next: Time) -> Self {
        Self(stored.unwrap_or(Agenda { due: next, ..Agenda::new() }))
    }
}

impl RestoredAgenda<'_> for Absent {
    type Stored = NoAgenda;

    fn restored(_: Option<NoAgenda>, _: Time) -> Self {
        Self
    }
}

type ReadExtras<M, A> =
    StoredExtras<Maybe<M, Time, 0>, Maybe<M, RandomStream, 1>, Maybe<M, A, 2>, Maybe<M, u64, 3>>;

/// What was not stored was not used by the build that stored it. The elapsed time then counts from
/// the date of saving, and the random stream is a new one.
impl<'de, M: Atomic + Deserialize<'de>> Deserialize<'de> for AtomicState<M>
where
    KeptAgenda<M>: RestoredAgenda<'de>,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (model, next, stored): (M, _, ReadExtras<M, _>) =
            Deserialize::deserialize(deserializer)?;
        let mut state = AtomicState { next, ..atomic_state(model) };
        let extras = &mut state.extras;
        let mut last = stored.last.0.unwrap_or_else(|| ReadContext::get().now);
        if let Some(initial) = extras.initial.get_mut().filter(|_| last > ReadContext::get().now) {
            (*initial, last) = (Time::from_ticks(last.ticks().wrapping_neg()), Time::ZERO);
        }
        extras.last = Optional::new(last);
        if let Some(random) = extras.random.get_mut() {
            *random = stored.random.0.unwrap_or_else(ReadContext::new_stream);
        }
        extras.agenda = RestoredAgenda::restored(stored.agenda.0, next);
        extras.watch =
            Optional::new(Watch { stamp: stored.observed.0.unwrap_or(0), ..Watch::default() });
        Ok(state)
    }
}
