//! Running models and messages through serde.

use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, DeserializeSeed, EnumAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::simulator::collection::{Collection, assemble};
use crate::simulator::numbering::Numbering;
use crate::simulator::protocol::Simulator;

/// Writes the fields of a coupled model, after a digest of their names.
pub fn write_coupled<S: Serializer>(
    names: u32,
    fields: &impl Serialize,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    (names, fields).serialize(serializer)
}

/// Reads what [`write_coupled`] wrote of the model called `name`. Version 1 has no digest.
pub fn read_coupled<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    name: &'static str,
    names: u32,
    deserializer: D,
) -> Result<T, D::Error> {
    struct Named<T>(&'static str, u32, PhantomData<T>);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for Named<T> {
        type Value = T;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "the state of a `{}`", self.0)
        }

        fn visit_seq<A: de::SeqAccess<'de>>(self, mut pair: A) -> Result<T, A::Error> {
            if pair.next_element()? != Some(self.1) {
                return Err(de::Error::custom(format_args!(
                    "`{}` had other fields, or in another order",
                    self.0
                )));
            }
            pair.next_element()?.ok_or_else(|| de::Error::invalid_length(1, &self))
        }
    }
    match super::simulation::ReadContext::get().version {
        1 => T::deserialize(deserializer),
        _ => deserializer.deserialize_tuple(2, Named(name, names, PhantomData)),
    }
}

impl<T: Serialize, N: Serialize> Serialize for Collection<T, N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (&self.members, &self.numbering).serialize(serializer)
    }
}

impl<'de, T: Simulator + Deserialize<'de>, N: Numbering + Deserialize<'de>> Deserialize<'de>
    for Collection<T, N>
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (members, numbering): (Vec<T>, N) = Deserialize::deserialize(deserializer)?;
        if !numbering.fits(members.len(), members.iter().filter_map(T::inspect).count()) {
            return Err(de::Error::custom("a collection's indices do not match its members"));
        }
        Ok(assemble(members, numbering))
    }
}

/// Some variants of the enum `E`, as a tree of pairs.
pub trait VariantReaders<'de, E> {
    /// How many.
    const COUNT: usize = 1;
    /// Reads the one at `position`, which is in range.
    fn read<A: VariantAccess<'de>>(self, position: usize, access: A) -> Result<E, A::Error>;
}

/// A variant without a payload.
pub struct UnitVariant<E>(pub E);

/// A variant with a payload.
pub struct NewtypeVariant<T, E>(pub fn(T) -> E);

impl<'de, E> VariantReaders<'de, E> for () {
    const COUNT: usize = 0;

    fn read<A: VariantAccess<'de>>(self, _: usize, _: A) -> Result<E, A::Error> {
        unreachable!("no position is in range")
    }
}

impl<'de, E> VariantReaders<'de, E> for UnitVariant<E> {
    fn read<A: VariantAccess<'de>>(self, _: usize, access: A) -> Result<E, A::Error> {
        access.unit_variant().map(|()| self.0)
    }
}

impl<'de, T: Deserialize<'de>, E> VariantReaders<'de, E> for NewtypeVariant<T, E> {
    fn read<A: VariantAccess<'de>>(self, _: usize, access: A) -> Result<E, A::Error> {
        access.newtype_variant().map(self.0)
    }
}

impl<'de, E, L: VariantReaders<'de, E>, R: VariantReaders<'de, E>> VariantReaders<'de, E>
    for (L, R)
{
    const COUNT: usize = L::COUNT + R::COUNT;

    fn read<A: VariantAccess<'de>>(self, position: usize, access: A) -> Result<E, A::Error> {
        match position.checked_sub(L::COUNT) {
            None => self.0.read(position, access),
            Some(position) => self.1.read(position, access),
        }
    }
}

/// Deserializes an externally tagged enum of ports or timers.
pub fn read_enum<'de, E, D: Deserializer<'de>>(
    deserializer: D,
    name: &'static str,
    tags: &'static [&'static str],
    readers: impl VariantReaders<'de, E>,
) -> Result<E, D::Error> {
    deserializer.deserialize_enum(name, tags, EnumVisitor(name, tags, readers, PhantomData))
}

struct EnumVisitor<E, R>(&'static str, &'static [&'static str], R, PhantomData<E>);

impl<'de, E, R: VariantReaders<'de, E>> Visitor<'de> for EnumVisitor<E, R> {
    type Value = E;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a `{}`", self.0)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<E, A::Error> {
        let (position, access) = access.variant_seed(Position(self.1))?;
        self.2.read(position, access)
    }
}

struct Position(&'static [&'static str]);

impl<'de> DeserializeSeed<'de> for Position {
    type Value = usize;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<usize, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for Position {
    type Value = usize;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a port")
    }

    fn visit_u64<E: de::Error>(self, position: u64) -> Result<usize, E> {
        let known = usize::try_from(position).ok().filter(|&position| position < self.0.len());
        known.ok_or_else(|| E::invalid_value(de::Unexpected::Unsigned(position), &self))
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<usize, E> {
        self.0
            .iter()
            .position(|known| *known == name)
            .ok_or_else(|| E::unknown_variant(name, self.0))
    }
}
