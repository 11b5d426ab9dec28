//! An output as a port and named fields.
//!
//! Structs and tuples are spread over dotted names. Whatever may change its shape from one message
//! to the next (an option, an enum, a list) stays one field, so a port's fields follow from its
//! type alone, and its first message gives the columns for all.

use std::fmt;

use devs_runtime::Value;
use serde::ser::{self, Impossible, Serialize, Serializer};

use super::TIME;
use crate::error::{Error, Result};

/// A message that left the model.
#[derive(Clone, Debug, Default)]
pub(crate) struct Emitted {
    pub(crate) port: &'static str,
    /// A plain payload is the field `value`.
    pub(crate) fields: Vec<(String, Value)>,
}

impl Emitted {
    /// Spreads a variant of an enum of ports.
    pub(crate) fn of<T: Serialize>(output: &T) -> Result<Self> {
        let mut emitted = Self::default();
        match output.serialize(Flatten { emitted: &mut emitted, name: "", next: 0 }) {
            Ok(()) => Ok(emitted),
            Err(halt) => Err(Error::model(format_args!("an output cannot be written: {halt}"))),
        }
    }

    fn add<T: Serialize + ?Sized>(&mut self, name: &str, part: &T) -> Done {
        let start = self.fields.len();
        match part.serialize(Flatten { emitted: self, name, next: 0 }) {
            Err(Interruption::Whole) => {
                self.fields.truncate(start);
                self.push(
                    name,
                    Value::from_serialize(part).map_err(<Interruption as ser::Error>::custom)?,
                );
                Ok(())
            }
            spread => spread,
        }
    }

    fn push(&mut self, name: &str, value: Value) {
        let name = match name {
            "" => "value".to_owned(),
            "time" | "port" => format!("value.{name}"),
            _ if name.starts_with(|first: char| first.is_ascii_digit()) => format!("value.{name}"),
            _ => name.to_owned(),
        };
        self.fields.push((name, value));
    }
}

#[derive(Debug)]
enum Interruption {
    /// The value is one field.
    Whole,
    Failed(String),
}

type Done<T = ()> = Result<T, Interruption>;

impl fmt::Display for Interruption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole => f.write_str("it is not a message on a port"),
            Self::Failed(cause) => f.write_str(cause),
        }
    }
}

impl std::error::Error for Interruption {}

impl ser::Error for Interruption {
    fn custom<T: fmt::Display>(cause: T) -> Self {
        Self::Failed(cause.to_string())
    }
}

struct Flatten<'a> {
    emitted: &'a mut Emitted,
    name: &'a str,
    /// The index of a tuple's next item.
    next: usize,
}

impl Flatten<'_> {
    fn inner(&self, key: impl fmt::Display) -> String {
        if self.name.is_empty() { key.to_string() } else { format!("{}.{key}", self.name) }
    }

    /// The outermost enum is the port; any other is a field.
    fn enter(&mut self, port: &'static str) -> Done {
        if !self.emitted.port.is_empty() {
            return Err(Interruption::Whole);
        }
        self.emitted.port = port;
        Ok(())
    }
}

macro_rules! whole {
    ($($method:ident($($Type:ty),*) $(-> $Part:ident)?,)*) => {$(
        fn $method(self $(, _: $Type)*) -> Done<whole!(@ $($Part)?)> {
            Err(Interruption::Whole)
        }
    )*};
    (@) => { () };
    (@ $Part:ident) => { Self::$Part };
}

impl Serializer for Flatten<'_> {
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

    fn serialize_some<T: Serialize + ?Sized>(self, _: &T) -> Done {
        Err(Interruption::Whole)
    }

    fn serialize_unit(self) -> Done {
        Ok(())
    }

    fn serialize_unit_struct(self, _: &'static str) -> Done {
        Ok(())
    }

    fn serialize_unit_variant(mut self, _: &'static str, _: u32, port: &'static str) -> Done {
        self.enter(port)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        mut self,
        _: &'static str,
        _: u32,
        port: &'static str,
        payload: &T,
    ) -> Done {
        self.enter(port)?;
        self.emitted.add("", payload)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &str, inner: &T) -> Done {
        if name == TIME { Err(Interruption::Whole) } else { inner.serialize(self) }
    }

    fn serialize_tuple(self, _: usize) -> Done<Self> {
        Ok(self)
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Done<Self> {
        Ok(self)
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Done<Self> {
        Ok(self)
    }
}

impl ser::SerializeTuple for Flatten<'_> {
    type Ok = ();
    type Error = Interruption;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, item: &T) -> Done {
        self.next += 1;
        self.emitted.add(&self.inner(self.next - 1), item)
    }

    fn end(self) -> Done {
        Ok(())
    }
}

impl ser::SerializeTupleStruct for Flatten<'_> {
    type Ok = ();
    type Error = Interruption;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, item: &T) -> Done {
        ser::SerializeTuple::serialize_element(self, item)
    }

    fn end(self) -> Done {
        Ok(())
    }
}

impl ser::SerializeStruct for Flatten<'_> {
    type Ok = ();
    type Error = Interruption;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, key: &'static str, field: &T) -> Done {
        match self.name {
            "" => self.emitted.add(key, field),
            _ => self.emitted.add(&self.inner(key), field),
        }
    }

    fn skip_field(&mut self, key: &'static str) -> Done {
        self.emitted.push(&self.inner(key), Value::Empty);
        Ok(())
    }

    fn end(self) -> Done {
        Ok(())
    }
}
