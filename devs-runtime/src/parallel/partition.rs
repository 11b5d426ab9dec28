//! Sharing out a model's `Many` collections among ranks, before it starts.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::format;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Write as _};
use core::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::ranks::{Ranks, Transport};
use super::shard::Sent;
use crate::simulator::atomic::AtomicState;
use crate::simulator::choice::{ChoiceState, Either};
use crate::simulator::collection::Collection;
use crate::simulator::many::ManyState;
use crate::simulator::wrappers::BoxState;
use crate::structure::changes::StructureChanges;
use crate::{Atomic, BoxError, Message, Model, Output, Settings, Simulation, Time, Value};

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

/// A model whose `Many` collections can be shared out: their outputs have serde's traits.
pub trait Shareable<C: Codec>: Model {
    /// Starts this rank's part of the model, which is all but the other ranks' shares of each `Many`
    /// that is not within another collection. Every rank must then make the same calls.
    fn start_on_ranks(self, settings: Settings, transport: &Arc<dyn Transport>)
    -> Simulation<Self>;
}

impl<C: Codec, M: Model<State: Partition<C>>> Shareable<C> for M {
    fn start_on_ranks(self, settings: Settings, transport: &Arc<dyn Transport>) -> Simulation<M> {
        let mut top = self.into_state();
        top.partition(&Sharing(Arc::clone(transport), PhantomData));
        Simulation::started(top, Settings { on_ranks: true, ..settings }, None)
    }
}

/// The ranks to share among, with the format `C`.
pub struct Sharing<C>(Arc<dyn Transport>, PhantomData<C>);

/// A running form, or a field of one, that has not started.
pub trait Partition<C: Codec> {
    /// Shares out each `Many` within that is not in another collection.
    fn partition(&mut self, _: &Sharing<C>) {}
}

impl<C: Codec, M: Model> Partition<C> for ManyState<M>
where
    Output<M>: Serialize + DeserializeOwned,
{
    fn partition(&mut self, Sharing(transport, _): &Sharing<C>) {
        let (total, size) = (self.own.numbering.total as u128, transport.size() as u128);
        let is_plain = Output::<M>::type_names().into_iter().all(is_standard);
        self.ranks = Some(Box::new(Ranks {
            transport: Arc::clone(transport),
            bounds: (0..=size).map(|rank| (total * rank / size) as usize).collect(),
            encode: if is_plain { C::encode } else { encode_whole::<C, Output<M>> },
            decode: C::decode,
            alike: |ours, theirs| {
                let value = |bytes| {
                    Value::from_serialize(&C::decode::<Vec<Sent<Output<M>>>>(bytes).ok()?).ok()
                };
                value(ours).is_some_and(|ours| Some(ours) == value(theirs))
            },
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
impl<C: Codec> Partition<C> for crate::Links {}
impl<C: Codec, O> Partition<C> for crate::routing::questions::Questions<O> {}
impl<C: Codec, O> Partition<C> for crate::simulator::coupled::Coordinator<O> {
    fn partition(&mut self, _: &Sharing<C>) {
        self.visits_all = true;
    }
}
impl<C: Codec, P: crate::Ports> Partition<C> for StructureChanges<P> {}

impl<C: Codec, S: Partition<C>> Partition<C> for Option<S> {
    fn partition(&mut self, sharing: &Sharing<C>) {
        self.iter_mut().for_each(|inner| inner.partition(sharing));
    }
}

impl<C: Codec, S: Partition<C>> Partition<C> for BoxState<S> {
    fn partition(&mut self, sharing: &Sharing<C>) {
        self.0.partition(sharing);
    }
}

impl<C: Codec, M, A: Partition<C>, B: Partition<C>> Partition<C> for ChoiceState<M, A, B> {
    fn partition(&mut self, sharing: &Sharing<C>) {
        match &mut self.either {
            Either::Left(left) => left.partition(sharing),
            Either::Right(right) => right.partition(sharing),
        }
    }
}

/// Whether the type is made of the standard library's and `Time`, all of which serde keeps whole.
fn is_standard(type_name: &str) -> bool {
    let mut names =
        type_name.split(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter));
    names.all(|name| match name.split_once("::") {
        None => true,
        Some((library, _)) => {
            matches!(library, "core" | "alloc" | "std") || name == core::any::type_name::<Time>()
        }
    })
}

/// Refuses a message of which serde drops a part, as with `#[serde(skip)]`. It would arrive whole on
/// its own rank and not on another. No trait tells of that, and only `Debug` shows it.
fn encode_whole<C: Codec, O: Message + Serialize + DeserializeOwned>(
    list: &[Sent<O>],
) -> Result<Vec<u8>, BoxError> {
    let bytes = C::encode(list)?;
    let read: Vec<Sent<O>> = C::decode(&bytes)?;
    let mut pairs = list.iter().zip(&read).map(|(sent, read)| (&sent.message, &read.message));
    match pairs.find(|(sent, read)| words(sent.payload()) != words(read.payload())) {
        None => Ok(bytes),
        Some((sent, read)) => Err(format!(
            "a message on `{}` cannot cross ranks: `{:?}` would arrive as `{:?}`; serde must keep \
             every field of a payload",
            sent.port(),
            sent.payload(),
            read.payload()
        )
        .into()),
    }
}

/// A digest of the pieces of a value's `Debug` text, in any order, since a `HashMap` has none.
fn words(value: &dyn Debug) -> u64 {
    struct Sum(u64);

    impl fmt::Write for Sum {
        fn write_str(&mut self, word: &str) -> fmt::Result {
            let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
            let hash = word.bytes().fold(0xcbf2_9ce4_8422_2325, mix);
            self.0 = self.0.wrapping_add(hash ^ (hash >> 29));
            Ok(())
        }
    }
    let mut sum = Sum(0);
    let _ = write!(sum, "{value:?}");
    sum.0
}

#[cfg(test)]
mod tests {
    use alloc::string::String;
    use core::any::type_name;

    use super::*;

    #[test]
    fn a_type_is_standard_only_if_all_its_parts_are() {
        assert!(is_standard(type_name::<(u8, Option<Time>, Vec<String>)>()));
        assert!(!is_standard(type_name::<Vec<(u8, Settings)>>()));
        assert!(!is_standard("my_core::Job"));
    }

    #[test]
    fn the_digest_of_a_value_ignores_order_and_nothing_else() {
        assert_eq!(words(&[1, 2, 3]), words(&[3, 1, 2]));
        let digests: std::collections::HashSet<_> = (0..999).map(|n| words(&[n, 0])).collect();
        assert_eq!(digests.len(), 999);
    }
}
