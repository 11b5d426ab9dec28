//! Reading the binary format.

use alloc::string::ToString;
use alloc::vec::Vec;

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Error as _, Visitor};

use super::Tag;
use crate::time::stored;
use crate::value::read::Ticks;
use crate::{Time, ValueError};

/// Enough for the deepest model, each level of which takes a few.
const MOST_LEVELS: usize = 8192;

type Read<T> = Result<T, ValueError>;

pub(crate) fn from_bytes<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Read<T> {
    let mut reader = BinaryReader { rest: bytes, names: Vec::new(), levels: 0 };
    let value = T::deserialize(&mut reader)?;
    if reader.rest.is_empty() { Ok(value) } else { Err(damaged()) }
}

fn damaged() -> ValueError {
    ValueError::custom("the bytes are damaged")
}

fn was(stored: Tag, wanted: &str) -> ValueError {
    ValueError::custom(format_args!("it was {}, and is now {wanted}", stored.name()))
}

/// Puts the name of a field or a variant before an error, unless that has a long way already.
fn within(name: &str, error: ValueError) -> ValueError {
    if error.0.len() > 200 { error } else { ValueError::custom(format_args!("`{name}`: {error}")) }
}

struct BinaryReader<'de> {
    rest: &'de [u8],
    names: Vec<&'de str>,
    levels: usize,
}

impl<'de> BinaryReader<'de> {
    fn peek(&self) -> Read<Tag> {
        self.rest
            .first()
            .and_then(|&byte| Tag::ALL.get(usize::from(byte)).copied())
            .ok_or_else(damaged)
    }

    /// Passes over `tag` if it comes next.
    fn takes(&mut self, tag: Tag) -> Read<bool> {
        let is_next = self.peek()? == tag;
        self.rest = &self.rest[usize::from(is_next)..];
        Ok(is_next)
    }

    fn number<T: TryFrom<u128>>(&mut self) -> Read<T> {
        let length =
            1 + self.rest.iter().take(19).position(|byte| *byte < 0x80).ok_or_else(damaged)?;
        let bytes = self.rest.split_off(..length).unwrap_or_default().iter().rev();
        bytes
            .fold(0, |number, byte| number << 7 | u128::from(byte & 0x7f))
            .try_into()
            .map_err(|_| damaged())
    }

    fn signed<T: TryFrom<i128>>(&mut self) -> Read<T> {
        let number: u128 = self.number()?;
        ((number >> 1) as i128 ^ -((number & 1) as i128)).try_into().map_err(|_| damaged())
    }

    fn run(&mut self) -> Read<&'de [u8]> {
        let length = self.number()?;
        self.rest.split_off(..length).ok_or_else(damaged)
    }

    fn text(&mut self) -> Read<&'de str> {
        str::from_utf8(self.run()?).map_err(|_| damaged())
    }

    fn name(&mut self) -> Read<&'de str> {
        let number: usize = self.number()?;
        if number == self.names.len() {
            let name = self.text()?;
            self.names.push(name);
        }
        self.names.get(number).copied().ok_or_else(damaged)
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.levels += 1;
        let value = if self.levels > MOST_LEVELS { Err(damaged()) } else { read(self) };
        self.levels -= 1;
        value
    }

    /// Reads a list or a map after its tag. A struct has the `known` fields alone.
    fn parts<V: Visitor<'de>>(
        &mut self,
        tag: Tag,
        known: Option<&'static [&'static str]>,
        visitor: V,
    ) -> Read<V::Value> {
        let value = self.nested(|reader| {
            let parts = PartsReader { reader, known, field: None };
            if tag == Tag::List { visitor.visit_seq(parts) } else { visitor.visit_map(parts) }
        })?;
        if self.takes(Tag::End)? { Ok(value) } else { Err(ValueError::custom("it had more parts")) }
    }

    /// Apart from `deserialize_any`, whose frame is on the stack once for each level.
    #[inline(never)]
    fn plain<V: Visitor<'de>>(&mut self, tag: Tag, visitor: V) -> Read<V::Value> {
        match tag {
            Tag::Unit => visitor.visit_unit(),
            Tag::None => visitor.visit_none(),
            Tag::False | Tag::True => visitor.visit_bool(tag == Tag::True),
            Tag::U8 | Tag::U16 | Tag::U32 | Tag::U64 => visitor.visit_u64(self.number()?),
            Tag::I8 | Tag::I16 | Tag::I32 | Tag::I64 => visitor.visit_i64(self.signed()?),
            Tag::U128 => visitor.visit_u128(self.number()?),
            Tag::I128 => visitor.visit_i128(self.signed()?),
            Tag::F32 => visitor.visit_f32(f32::from_bits(self.number::<u32>()?.swap_bytes())),
            Tag::F64 => visitor.visit_f64(f64::from_bits(self.number::<u64>()?.swap_bytes())),
            Tag::Char => visitor.visit_char(char::from_u32(self.number()?).ok_or_else(damaged)?),
            Tag::Time => visitor.visit_string(Time::from_ticks(self.number()?).to_string()),
            Tag::Text => visitor.visit_borrowed_str(self.text()?),
            Tag::Bytes => visitor.visit_borrowed_bytes(self.run()?),
            Tag::Name => visitor.visit_borrowed_str(self.name()?),
            _ => Err(ValueError::custom("it had fewer parts")),
        }
    }
}

macro_rules! exactly {
    ($($method:ident $Tag:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
            if self.takes(Tag::$Tag)? { self.plain(Tag::$Tag, visitor) } else { Err(was(self.peek()?, Tag::$Tag.name())) }
        }
    )*};
}

impl<'de> Deserializer<'de> for &mut BinaryReader<'de> {
    type Error = ValueError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        let tag = self.peek()?;
        self.takes(tag)?;
        match tag {
            Tag::Some => self.nested(|reader| visitor.visit_some(reader)),
            Tag::List | Tag::Map => self.parts(tag, None, visitor),
            Tag::Variant => self.nested(|reader| {
                let name = Some(reader.name()?);
                visitor.visit_map(VariantAsMap { reader, name })
            }),
            _ => self.plain(tag, visitor),
        }
    }

    exactly! {
        deserialize_u8 U8 deserialize_u16 U16 deserialize_u32 U32 deserialize_u64 U64
        deserialize_i8 I8 deserialize_i16 I16 deserialize_i32 I32 deserialize_i64 I64
        deserialize_u128 U128 deserialize_i128 I128 deserialize_f32 F32 deserialize_f64 F64
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &str, visitor: V) -> Read<V::Value> {
        match name {
            stored::NAME if self.takes(Tag::Time)? => {
                visitor.visit_newtype_struct(Ticks(self.number()?))
            }
            stored::NAME => Err(was(self.peek()?, Tag::Time.name())),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        if self.takes(Tag::Map)? {
            self.parts(Tag::Map, Some(fields), visitor)
        } else {
            Err(was(self.peek()?, name))
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &str,
        _: &[&str],
        visitor: V,
    ) -> Read<V::Value> {
        if self.takes(Tag::Name)? {
            visitor.visit_enum(BorrowedStrDeserializer::new(self.name()?))
        } else if self.takes(Tag::Variant)? {
            self.nested(|reader| visitor.visit_enum(reader))
        } else {
            Err(was(self.peek()?, name))
        }
    }

    serde::forward_to_deserialize_any! {
        bool char str string bytes byte_buf option unit unit_struct seq tuple tuple_struct map identifier
        ignored_any
    }
}

struct PartsReader<'a, 'de> {
    reader: &'a mut BinaryReader<'de>,
    known: Option<&'static [&'static str]>,
    /// The name of the field whose value comes next.
    field: Option<&'de str>,
}

impl<'de> de::SeqAccess<'de> for PartsReader<'_, 'de> {
    type Error = ValueError;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Read<Option<T::Value>> {
        if self.reader.peek()? == Tag::End {
            Ok(None)
        } else {
            seed.deserialize(&mut *self.reader).map(Some)
        }
    }
}

impl<'de> de::MapAccess<'de> for PartsReader<'_, 'de> {
    type Error = ValueError;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Read<Option<K::Value>> {
        let (Some(known), Tag::Name) = (self.known, self.reader.peek()?) else {
            return de::SeqAccess::next_element_seed(self, seed);
        };
        self.reader.takes(Tag::Name)?;
        let name = *self.field.insert(self.reader.name()?);
        if !known.contains(&name) {
            return Err(ValueError::custom(format_args!("there is no field `{name}` any more")));
        }
        seed.deserialize(BorrowedStrDeserializer::new(name)).map(Some)
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Read<T::Value> {
        let value = seed.deserialize(&mut *self.reader);
        value.map_err(|error| self.field.into_iter().fold(error, |error, name| within(name, error)))
    }
}

/// A variant as a map of one entry, which is how serde buffers it.
struct VariantAsMap<'a, 'de> {
    reader: &'a mut BinaryReader<'de>,
    name: Option<&'de str>,
}

impl<'de> de::MapAccess<'de> for VariantAsMap<'_, 'de> {
    type Error = ValueError;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Read<Option<K::Value>> {
        self.name
            .take()
            .map(|name| seed.deserialize(BorrowedStrDeserializer::new(name)))
            .transpose()
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Read<T::Value> {
        seed.deserialize(&mut *self.reader)
    }
}

impl<'de> de::EnumAccess<'de> for &mut BinaryReader<'de> {
    type Error = ValueError;
    type Variant = Self;

    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Read<(T::Value, Self)> {
        Ok((seed.deserialize(BorrowedStrDeserializer::<ValueError>::new(self.name()?))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for &mut BinaryReader<'de> {
    type Error = ValueError;

    fn unit_variant(self) -> Read<()> {
        Err(was(self.peek()?, "a variant that holds nothing"))
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Read<T::Value> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Read<V::Value> {
        self.deserialize_any(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        self.deserialize_struct("a variant with fields", fields, visitor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_nest_up_to_the_limit_and_no_further() {
        let is_read = |levels| {
            let bytes = [Tag::List, Tag::End].map(|tag| alloc::vec![tag as u8; levels]).concat();
            from_bytes::<de::IgnoredAny>(&bytes).is_ok()
        };
        let thread = std::thread::Builder::new().stack_size(64 << 20);
        let read = thread.spawn(move || [MOST_LEVELS, MOST_LEVELS + 1].map(is_read));
        assert_eq!(read.unwrap().join().unwrap(), [true, false]);
    }

    #[test]
    fn an_error_deep_within_stays_short_and_keeps_its_cause() {
        let error = (0..1000).fold(damaged(), |error, _| within("next", error)).to_string();
        assert!(error.len() < 300 && error.ends_with("`next`: the bytes are damaged"), "{error}");
    }
}
