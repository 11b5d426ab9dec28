//! What the generated couplings call.

use core::borrow::Borrow;
use core::marker::PhantomData;
use core::ops::Range;

use crate::Model;
use crate::model::ports::{Message, Ports};
use crate::routing::pending::Round;
use crate::routing::questions::{Function, Inquiry, Question};
use crate::simulator::component::{Component, MemberInput};
use crate::simulator::numbering::Extent;
use crate::simulator::step::Step;
use crate::support::Passed;

/// The variant at position `N` of a message enum, which carries a `T`.
pub trait Variant<T, const N: usize> {
    /// The message that carries `payload`.
    fn wrap(payload: T) -> Self;
    /// The payload, if the message is this variant.
    fn unwrap(self) -> Option<T>;
}

/// One port: the variant at position `N` of `E`.
pub struct Port<E, T, const N: usize>(PhantomData<fn(T) -> E>);

impl<E, T, const N: usize> Port<E, T, N> {
    pub(crate) const NEW: Self = Self(PhantomData);
}

impl<E, T, const N: usize> Clone for Port<E, T, N> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E, T, const N: usize> Copy for Port<E, T, N> {}

impl<E: Message + Variant<T, N>, T, const N: usize> Port<E, T, N> {
    /// The message that carries `payload` through this port.
    #[inline(always)]
    pub fn wrap(self, payload: T) -> E {
        E::wrap(payload)
    }

    /// Whether `message` is of this port.
    #[inline(always)]
    pub fn carries(self, message: &E) -> bool {
        message.position() == N
    }

    /// The payload of a message that this port `carries`.
    #[inline(always)]
    pub fn take(self, message: E) -> T {
        message.unwrap().expect("the message is of this port")
    }

    /// A payload for a receiver that is not the last.
    #[inline(always)]
    pub fn copy(self, payload: &T) -> T
    where
        T: Clone,
    {
        payload.clone()
    }

    /// Fans this port's payloads out to `send`, which takes a coupling, an index and a payload.
    #[inline(always)]
    pub fn fanout<F: FnMut(usize, usize, T)>(self, send: F) -> Fanout<F> {
        Fanout { send, held: None }
    }
}

/// The field of a port in a set of ports.
pub struct PortField<E, T, const N: usize, const INPUT: bool>(Port<E, T, N>);
/// The field of an input port.
pub type InputPort<E, T, const N: usize> = PortField<E, T, N, true>;
/// The field of an output port.
pub type OutputPort<E, T, const N: usize> = PortField<E, T, N, false>;

impl<E, T, const N: usize, const INPUT: bool> PortField<E, T, N, INPUT> {
    /// The only value.
    pub const NEW: Self = Self(Port::NEW);
}

/// The ports of `M`, as fields. After an error in the checks `C`, the compiler misses none of them.
#[inline(always)]
#[must_use]
pub fn ports_of<M: Model, C: Passed>() -> C::Same<M::Ports> {
    C::same(M::Ports::FIELDS)
}

/// The type that a coupling must give a function or its caller. `BARE` says that any will do.
pub struct Wanted<T, const BARE: bool>(pub PhantomData<T>);

impl<S, Q, A, const BARE: bool, const OBSERVATION: bool> Function<S, Q, A, BARE, OBSERVATION> {
    /// The question's type.
    #[inline(always)]
    #[must_use]
    pub fn wanted(self) -> Wanted<Q, BARE> {
        Wanted(PhantomData)
    }
}

/// Sends a payload to each receiver one offer late, so that the last, or only, one gets it moved.
pub struct Fanout<F> {
    send: F,
    held: Option<(usize, usize)>,
}

impl<F> Fanout<F> {
    /// Adds a receiver.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn offer<T: Clone>(&mut self, coupling: usize, index: usize, payload: &T)
    where
        F: FnMut(usize, usize, T),
    {
        if let Some((coupling, index)) = self.held.replace((coupling, index)) {
            (self.send)(coupling, index, payload.clone());
        }
    }

    /// Sends to a receiver that is certain not to be the last.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn send<T: Clone>(&mut self, coupling: usize, index: usize, payload: &T)
    where
        F: FnMut(usize, usize, T),
    {
        (self.send)(coupling, index, payload.clone());
    }

    /// Sends to the last receiver.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn finish<T>(mut self, payload: T)
    where
        F: FnMut(usize, usize, T),
    {
        if let Some((coupling, index)) = self.held {
            (self.send)(coupling, index, payload);
        }
    }
}

/// The indices of `[j in iterator]`.
#[inline(always)]
pub fn indices(iterator: impl IntoIterator<Item: Borrow<usize>>) -> impl Iterator<Item = usize> {
    iterator.into_iter().map(|index| *index.borrow())
}

/// The places of `[*]`.
#[inline(always)]
#[must_use]
pub fn places(extent: Extent) -> Range<usize> {
    0..extent.places
}

/// The indices of `[*]`, on any rank.
#[inline(always)]
#[must_use]
pub fn every_index(extent: Extent) -> Range<usize> {
    0..extent.end
}

/// Checks the index that picks one sender.
#[inline(always)]
pub fn picked<const PLAIN: bool>(
    step: &mut Step<'_, PLAIN>,
    extent: Extent,
    index: usize,
    coupling: &'static str,
) -> usize {
    extent.check(step.signals, index, coupling);
    index
}

/// Gives the member of `target` with `index` an input.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn deliver<C: Component, const PLAIN: bool>(
    target: &mut C,
    step: &mut Step<'_, PLAIN>,
    index: usize,
    coupling: &'static str,
    input: MemberInput<C>,
) {
    if let Some(place) = target.place(step.signals, index, coupling) {
        target.deliver(step, place, input);
    }
}

/// The place of the member of `target` with `index`, to be asked.
#[inline(always)]
pub fn asked_place<C: Component>(
    target: &C,
    inquiry: &mut Inquiry<'_>,
    index: usize,
    coupling: &'static str,
) -> Option<usize> {
    target.place(inquiry.signals, index, coupling)
}

/// Answers what was asked within the asker before `question`, so that bags keep the order asked.
#[inline(always)]
pub fn answer_earlier<C: Component, O, const PLAIN: bool>(
    asker: &mut C,
    step: &mut Step<'_, PLAIN>,
    name: &'static str,
    question: &Question<O>,
    round: Round,
) {
    if let Some(place) = asker.place(step.signals, question.index, "") {
        asker.answer(step, name, Some(place), question.earlier(round));
    }
}
