//! Sharing out a model's `Many` collections among ranks, before it starts.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::many::ManyState;
use super::ranks::{Link, Ranks};
use crate::kernel::choice::{ChoiceState, Either};
use crate::kernel::collection::Collection;
use crate::kernel::desk::Desk;
use crate::kernel::simulator::AtomicState;
use crate::kernel::wrappers::BoxState;
use crate::{Atomic, BoxError, Model, Output, Ports, Time};

/// The format of what crosses ranks.
pub trait Codec {
    /// The bytes of `value`.
    ///
    /// # Errors
    /// If the format cannot hold it.
    fn encode<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>, BoxError>;

    /// The value of `bytes`.
    ///
    /// # Errors
    /// If they are not one.
    fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, BoxError>;
}

/// A running form in which each `Many` that is not within another collection can be shared out.
pub trait Partition<C: Codec> {
    /// Shares them out.
    fn partition(&mut self, _link: &Arc<dyn Link>) {}
}

impl<C: Codec, M: Model> Partition<C> for ManyState<M>
where
    Output<M>: Serialize + DeserializeOwned,
{
    fn partition(&mut self, link: &Arc<dyn Link>) {
        let (total, size) = (self.own.numbering.total as u128, link.size() as u128);
        self.ranks = Some(Box::new(Ranks {
            link: Arc::clone(link),
            bounds: (0..=size).map(|rank| (total * rank / size) as usize).collect(),
            encode: C::encode,
            decode: C::decode,
            next: Time::NEVER,
            lookahead: self.unbuilt.as_ref().and_then(|models| models.lookahead),
            foreseen: VecDeque::new(),
            foreseen_until: Time::ZERO,
            unshared: false,
        }));
        self.own.shared = true;
    }
}

impl<C: Codec, M: Atomic> Partition<C> for AtomicState<M> {}
impl<C: Codec, S, N> Partition<C> for Collection<S, N> {}
impl<C: Codec, P: Ports> Partition<C> for Desk<P> {}

impl<C: Codec, S: Partition<C>> Partition<C> for Option<S> {
    fn partition(&mut self, link: &Arc<dyn Link>) {
        self.iter_mut().for_each(|inner| inner.partition(link));
    }
}

impl<C: Codec, S: Partition<C>> Partition<C> for BoxState<S> {
    fn partition(&mut self, link: &Arc<dyn Link>) {
        self.0.partition(link);
    }
}

impl<C: Codec, M, A: Partition<C>, B: Partition<C>> Partition<C> for ChoiceState<M, A, B> {
    fn partition(&mut self, link: &Arc<dyn Link>) {
        match &mut self.either {
            Either::Left(left) => left.partition(link),
            Either::Right(right) => right.partition(link),
        }
    }
}
