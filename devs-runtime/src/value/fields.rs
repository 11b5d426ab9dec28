//! A message's payload as named fields.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Write as _};

use serde::ser::{self, Impossible, Serialize, Serializer};

use super::{Value, ValueError};
use crate::time::stored;

/// The payload of a message as a row of named values. Keep one for each port, and reading a message
/// into it allocates nothing.
///
/// Structs and tuples are spread over dotted names. Whatever may change its shape from one message
/// to the next (an option, an enum, a list) stays one field. A plain payload is the field `value`,
/// and `value.` comes before a tuple's indices and before `time` and `port`.
#[derive(Clone, Debug, Default)]
pub struct Fields {
    names: Vec<String>,
    values: Vec<Value>,
    /// A digest of the way to each field, for which `names` holds.
    layout: Option<u64>,
}

impl Fields {
    /// The names of the fields.
    #[must_use]
    #[inline]
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Their values.
    #[must_use]
    #[inline]
    pub fn values(&self) -> &[Value] {
        &self.values
    }

    /// Reads a variant of an enum of ports, and tells whether the names have changed.
    #[inline]
    pub(crate) fn read<T: Serialize + ?Sized>(&mut self, message: &T) -> Result<bool, ValueError> {
        let layout = self.fill(message, None)?;
        let is_new = self.layout.replace(layout) != Some(layout);
        if is_new {
            self.name(message)?;
        }
        Ok(is_new)
    }

    #[cold]
    fn name<T: Serialize + ?Sized>(&mut self, message: &T) -> Result<u64, ValueError> {
        self.names.clear();
        self.fill(message, Some(&mut String::new()))
    }

    #[inline(always)]
    fn fill<T: Serialize + ?Sized>(
        &mut self,
        message: &T,
        name: Option<&mut String>,
    ) -> Result<u64, ValueError> {
        let mut row = RowWriter { fields: self, name, len: 0, layout: 0, in_port: false };
        match message.serialize(Flatten { row: &mut row, next: 0 }) {
            Ok(()) => row.fields.values.truncate(row.len),
            Err(Interruption::Failed(error)) => return Err(error),
            Err(whole) => return Err(ser::Error::custom(whole)),
        }
        Ok(row.layout)
    }
}

struct RowWriter<'a> {
    fields: &'a mut Fields,
    /// The name of the part at hand, if the names are wanted.
    name: Option<&'a mut String>,
    len: usize,
    layout: u64,
    in_port: bool,
}

impl RowWriter<'_> {
    #[inline(always)]
    fn mix(&mut self, word: usize) {
        self.layout =
            (self.layout.rotate_left(23) ^ word as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    /// Adds a field or an item, which `id` tells from the others.
    #[inline(always)]
    fn add_under<T: Serialize + ?Sized>(
        &mut self,
        key: impl fmt::Display,
        id: usize,
        part: &T,
    ) -> Done {
        self.mix(id);
        let outer = self.name.as_deref_mut().map(|name| extend(name, &key));
        self.add(part)?;
        if let (Some(name), Some(outer)) = (&mut self.name, outer) {
            name.truncate(outer);
        }
        Ok(())
    }

    #[inline(always)]
    fn add<T: Serialize + ?Sized>(&mut self, part: &T) -> Done {
        match part.serialize(Flatten { row: self, next: 0 }) {
            Err(Interruption::Whole) => {}
            spread => return spread,
        }
        self.mix(1);
        let Fields { names, values, .. } = self.fields;
        if let Some(name) = &self.name {
            names.push(column(name));
        }
        if self.len == values.len() {
            values.push(Value::Empty);
        }
        self.len += 1;
        values[self.len - 1].capture(part).map_err(Interruption::Failed)
    }
}

/// Adds `key` to a dotted name, and gives the length that it had.
#[cold]
fn extend(name: &mut String, key: &dyn fmt::Display) -> usize {
    let outer = name.len();
    let _ = write!(name, "{}{key}", if outer == 0 { "" } else { "." });
    outer
}

#[cold]
fn column(name: &str) -> String {
    match name {
        "" => "value".to_owned(),
        "time" | "port" => format!("value.{name}"),
        _ if name.starts_with(|first: char| first.is_ascii_digit()) => format!("value.{name}"),
        _ => name.to_owned(),
    }
}

#[derive(Debug)]
enum Interruption {
    /// The value is one field.
    Whole,
    Failed(ValueError),
}

type Done<T = ()> = Result<T, Interruption>;

impl fmt::Display for Interruption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole => f.write_str("it is not a message on a port"),
            Self::Failed(cause) => cause.fmt(f),
        }
    }
}

impl core::error::Error for Interruption {}

impl ser::Error for Interruption {
    fn custom<T: fmt::Display>(cause: T) -> Self {
        Self::Failed(ser::Error::custom(cause))
    }
}

struct Flatten<'a, 'b> {
    row: &'a mut RowWriter<'b>,
    /// The index of a tuple's next item.
    next: usize,
}

impl Flatten<'_, '_> {
    /// The outermost enum is the port; any other is a field.
    #[inline(always)]
    fn enter_port(&mut self) -> Done {
        if core::mem::replace(&mut self.row.in_port, true) {
            Err(Interruption::Whole)
        } else {
            Ok(())
        }
    }
}

macro_rules! whole {
    ($($method:ident($($Type:ty),*) $(-> $Part:ident)?,)*) => {$(
        #[inline(always)]
        fn $method(self $(, _: $Type)*) -> Done<whole!(@ $($Part)?)> {
            Err(Interruption::Whole)
        }
    )*};
    (@) => { () };
    (@ $Part:ident) => { Self::$Part };
}

impl Serializer for Flatten<'_, '_> {
    type Ok = ();
    type Error = Interruption;
    type SerializeSeq = Impossible<(), Interruption>;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Impossible<(), Interruption>;
    type SerializeMap = Impossible<(), Interruption>;
    type SerializeStruct = Self;
    type SerializeStructVariant = Impossible<(), Interruption>;

    whole! {
        serialize_bool(bool), serialize_char(char), serialize_str(&str), serialize_bytes(&[u8]),
        serialize_i8(i8), serialize_i16(i16), serialize_i32(i32), serialize_i64(i64),
        serialize_u8(u8), serialize_u16(u16), serialize_u32(u32), serialize_u64(u64),
        serialize_i128(i128), serialize_u128(u128), serialize_f32(f32), serialize_f64(f64),
        serialize_none(),
        serialize_seq(Option<usize>) -> SerializeSeq,
        serialize_map(Option<usize>) -> SerializeMap,
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> SerializeTupleVariant,
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> SerializeStructVariant,
    }

    #[inline(always)]
    fn serialize_some<T: Serialize + ?Sized>(self, _: &T) -> Done {
        Err(Interruption::Whole)
    }

    #[inline(always)]
    fn serialize_unit(self) -> Done {
        Ok(())
    }

    #[inline(always)]
    fn serialize_unit_struct(self, _: &'static str) -> Done {
        Ok(())
    }

    #[inline(always)]
    fn serialize_unit_variant(mut self, _: &'static str, _: u32, _: &'static str) -> Done {
        self.enter_port()
    }

    #[inline(always)]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        mut self,
        _: &'static str,
        _: u32,
        _: &'static str,
        payload: &T,
    ) -> Done {
        self.enter_port()?;
        self.row.add(payload)
    }

    #[inline(always)]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &str, inner: &T) -> Done {
        if name == stored::NAME { Err(Interruption::Whole) } else { inner.serialize(self) }
    }

    #[inline(always)]
    fn serialize_tuple(self, _: usize) -> Done<Self> {
        Ok(self)
    }

    #[inline(always)]
    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Done<Self> {
        Ok(self)
    }

    #[inline(always)]
    fn serialize_struct(self, _: &'static str, _: usize) -> Done<Self> {
        Ok(self)
    }
}

macro_rules! tuples {
    ($($Trait:ident::$method:ident),*) => {$(
        impl ser::$Trait for Flatten<'_, '_> {
            type Ok = ();
            type Error = Interruption;

            #[inline(always)]
            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Done {
                self.next += 1;
                self.row.add_under(self.next - 1, self.next + 2, item)
            }

            #[inline(always)]
            fn end(self) -> Done {
                self.row.mix(2);
                Ok(())
            }
        }
    )*};
}

tuples!(SerializeTuple::serialize_element, SerializeTupleStruct::serialize_field);

impl ser::SerializeStruct for Flatten<'_, '_> {
    type Ok = ();
    type Error = Interruption;

    #[inline(always)]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, key: &'static str, field: &T) -> Done {
        self.row.add_under(key, key.as_ptr().addr() ^ key.len().rotate_right(16), field)
    }

    fn skip_field(&mut self, key: &'static str) -> Done {
        self.serialize_field(key, &None::<()>)
    }

    #[inline(always)]
    fn end(self) -> Done {
        self.row.mix(2);
        Ok(())
    }
}
