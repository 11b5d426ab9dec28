//! Writing the binary format.

use alloc::vec::Vec;

use hashbrown::HashMap;
use serde::ser::{self, Serialize, Serializer};

use super::Tag;
use crate::ValueError;
use crate::time::stored;

type Done<T = ()> = Result<T, ValueError>;

pub(crate) fn to_bytes(value: &impl Serialize) -> Done<Vec<u8>> {
    let mut writer = BinaryWriter::default();
    value.serialize(&mut writer)?;
    Ok(writer.bytes)
}

#[derive(Default)]
struct BinaryWriter {
    bytes: Vec<u8>,
    names: HashMap<&'static str, usize>,
    /// Within a `Time`, which then gives its ticks.
    in_time: bool,
}

impl BinaryWriter {
    fn tag(&mut self, tag: Tag) -> &mut Self {
        self.bytes.push(tag as u8);
        self
    }

    fn alone(&mut self, tag: Tag) -> Done {
        self.tag(tag);
        Ok(())
    }

    fn number(&mut self, mut number: u128) -> Done {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
        Ok(())
    }

    fn signed(&mut self, number: i128) -> Done {
        self.number(((number << 1) ^ (number >> 127)) as u128)
    }

    fn run(&mut self, bytes: &[u8]) -> Done {
        self.number(bytes.len() as u128)?;
        self.bytes.extend(bytes);
        Ok(())
    }

    fn name(&mut self, name: &'static str) -> Done<&mut Self> {
        let known = self.names.len();
        let number = *self.names.entry(name).or_insert(known);
        self.number(number as u128)?;
        if number == known {
            self.run(name.as_bytes())?;
        }
        Ok(self)
    }
}

macro_rules! methods {
    ($($method:ident($($name:tt: $Type:ty),*) $(-> $Part:ty)? = |$this:ident| $body:expr;)*) => {$(
        fn $method(self $(, $name: $Type)*) -> Done<methods!(@ $($Part)?)> {
            let $this = self;
            $body
        }
    )*};
    (@) => { () };
    (@ $Part:ty) => { $Part };
}

type Name = &'static str;

impl Serializer for &mut BinaryWriter {
    type Ok = ();
    type Error = ValueError;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    methods! {
        serialize_bool(flag: bool) = |w| w.alone(if flag { Tag::True } else { Tag::False });
        serialize_u8(n: u8) = |w| w.tag(Tag::U8).number(n.into());
        serialize_u16(n: u16) = |w| w.tag(Tag::U16).number(n.into());
        serialize_u32(n: u32) = |w| w.tag(Tag::U32).number(n.into());
        serialize_u64(n: u64) = |w| w.tag(if w.in_time { Tag::Time } else { Tag::U64 }).number(n.into());
        serialize_u128(n: u128) = |w| w.tag(Tag::U128).number(n);
        serialize_i8(n: i8) = |w| w.tag(Tag::I8).signed(n.into());
        serialize_i16(n: i16) = |w| w.tag(Tag::I16).signed(n.into());
        serialize_i32(n: i32) = |w| w.tag(Tag::I32).signed(n.into());
        serialize_i64(n: i64) = |w| w.tag(Tag::I64).signed(n.into());
        serialize_i128(n: i128) = |w| w.tag(Tag::I128).signed(n);
        serialize_f32(n: f32) = |w| w.tag(Tag::F32).number(n.to_bits().swap_bytes().into());
        serialize_f64(n: f64) = |w| w.tag(Tag::F64).number(n.to_bits().swap_bytes().into());
        serialize_char(letter: char) = |w| w.tag(Tag::Char).number(letter.into());
        serialize_str(text: &str) = |w| w.tag(Tag::Text).run(text.as_bytes());
        serialize_bytes(bytes: &[u8]) = |w| w.tag(Tag::Bytes).run(bytes);
        serialize_none() = |w| w.alone(Tag::None);
        serialize_unit() = |w| w.alone(Tag::Unit);
        serialize_unit_struct(_: Name) = |w| w.serialize_unit();
        serialize_unit_variant(_: Name, _: u32, name: Name) = |w| w.tag(Tag::Name).name(name).map(drop);
        serialize_seq(_: Option<usize>) -> Self = |w| Ok(w.tag(Tag::List));
        serialize_tuple(_: usize) -> Self = |w| Ok(w.tag(Tag::List));
        serialize_tuple_struct(_: Name, _: usize) -> Self = |w| Ok(w.tag(Tag::List));
        serialize_tuple_variant(_: Name, _: u32, name: Name, _: usize) -> Self =
            |w| Ok(w.tag(Tag::Variant).name(name)?.tag(Tag::List));
        serialize_map(_: Option<usize>) -> Self = |w| Ok(w.tag(Tag::Map));
        serialize_struct(_: Name, _: usize) -> Self = |w| Ok(w.tag(Tag::Map));
        serialize_struct_variant(_: Name, _: u32, name: Name, _: usize) -> Self =
            |w| Ok(w.tag(Tag::Variant).name(name)?.tag(Tag::Map));
    }

    // What serde buffers, as for a tagged enum, it reads back as if from a readable format.
    fn is_human_readable(&self) -> bool {
        !self.in_time
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Done {
        value.serialize(self.tag(Tag::Some))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: Name, inner: &T) -> Done {
        self.in_time = name == stored::NAME;
        inner.serialize(&mut *self)?;
        self.in_time = false;
        Ok(())
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        name: Name,
        inner: &T,
    ) -> Done {
        inner.serialize(self.tag(Tag::Variant).name(name)?)
    }
}

macro_rules! parts {
    ($($Trait:ident { $($method:ident($($key:ident)?))* })*) => {$(
        impl ser::$Trait for &mut BinaryWriter {
            type Ok = ();
            type Error = ValueError;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($key: Name,)? part: &T) -> Done {
                $(self.tag(Tag::Name).name($key)?;)?
                part.serialize(&mut **self)
            })*

            fn end(self) -> Done {
                self.alone(Tag::End)
            }
        }
    )*};
}

parts! {
    SerializeSeq { serialize_element() }
    SerializeTuple { serialize_element() }
    SerializeTupleStruct { serialize_field() }
    SerializeTupleVariant { serialize_field() }
    SerializeMap { serialize_key() serialize_value() }
    SerializeStruct { serialize_field(key) }
    SerializeStructVariant { serialize_field(key) }
}
