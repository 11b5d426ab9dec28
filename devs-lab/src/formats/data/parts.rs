//! The parts of a list, a record and an enum, handed to serde one by one.

use devs_runtime::Value;
use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use super::{Datum, ParseError, Read};
use crate::formats::names;

pub(super) struct DatumItems<'a> {
    pub(super) items: std::slice::Iter<'a, Value>,
    pub(super) whole: Datum<'a>,
}

impl<'de> de::SeqAccess<'de> for DatumItems<'_> {
    type Error = ParseError;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<Option<S::Value>> {
        self.items.next().map(|item| seed.deserialize(self.whole.part(item))).transpose()
    }
}

pub(super) struct DatumFields<'a> {
    pub(super) fields: &'a [(String, Value)],
    /// A struct's fields. Serde would pass over any other, and with it a misspelling.
    pub(super) known: Option<&'static [&'static str]>,
    pub(super) whole: Datum<'a>,
}

impl<'de> de::MapAccess<'de> for DatumFields<'_> {
    type Error = ParseError;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<Option<S::Value>> {
        let Some((name, _)) = self.fields.first() else { return Ok(None) };
        let name = match self.known {
            Some(known) => names::position(name, known.iter().copied())
                .map(|at| known[at])
                .ok_or_else(|| <ParseError as de::Error>::unknown_field(name, known))?,
            None => name,
        };
        seed.deserialize(self.whole.key(name)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<S::Value> {
        let (name, value) =
            self.fields.split_off_first().ok_or_else(|| ParseError::new("no field"))?;
        seed.deserialize(self.whole.part(value)).map_err(|error| error.within(name))
    }
}

/// The variant `name` of an enum, with any source of its data.
pub(crate) struct DatumVariant<'a, D> {
    pub(crate) name: &'a str,
    pub(crate) data: D,
}

impl<'de, D: Deserializer<'de, Error = ParseError>> de::EnumAccess<'de> for DatumVariant<'_, D> {
    type Error = ParseError;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Read<(S::Value, Self)> {
        Ok((seed.deserialize(StrDeserializer::<ParseError>::new(self.name))?, self))
    }
}

impl<'de, D: Deserializer<'de, Error = ParseError>> de::VariantAccess<'de> for DatumVariant<'_, D> {
    type Error = ParseError;

    fn unit_variant(self) -> Read<()> {
        de::Deserialize::deserialize(self.data)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Read<S::Value> {
        seed.deserialize(self.data)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Read<V::Value> {
        self.data.deserialize_tuple(length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        self.data.deserialize_struct("", fields, visitor)
    }
}
