//! Any serializable type as a [`Value`].

use std::fmt;

use serde::ser::{self, Serialize, Serializer};

use super::Value;
use crate::time::stored;

impl Value {
    /// Captures `value` as plain data.
    ///
    /// ```
    /// # use devs_runtime::{Time, Value};
    /// #[derive(serde::Serialize)]
    /// struct Job { size: f32, due: Time }
    ///
    /// let job = Value::from_serialize(&Job { size: 0.1, due: Time::millis(1500) })?;
    /// assert_eq!(job.to_string(), "{size: 0.1, due: 1.5}");
    /// # Ok::<(), devs_runtime::ValueError>(())
    /// ```
    ///
    /// # Errors
    /// If the type's own `Serialize` fails.
    pub fn from_serialize<T: Serialize + ?Sized>(value: &T) -> Result<Self, ValueError> {
        value.serialize(Capture)
    }
}

/// Writes the data that was captured: a record as a map, a list as a sequence.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Empty => serializer.serialize_none(),
            Self::Bool(flag) => flag.serialize(serializer),
            Self::Int(number) => match i64::try_from(*number) {
                Ok(narrow) => narrow.serialize(serializer),
                Err(_) => number.serialize(serializer),
            },
            Self::Float(number) => number.serialize(serializer),
            Self::Time(time) => time.serialize(serializer),
            Self::Text(text) => text.serialize(serializer),
            Self::List(items) => items.serialize(serializer),
            Self::Record(fields) => serializer.collect_map(fields.iter().map(|(k, v)| (k, v))),
        }
    }
}

/// Why a type could not be captured as a [`Value`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ValueError(Box<str>);

impl fmt::Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ValueError {}

impl ser::Error for ValueError {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self(message.to_string().into())
    }
}

type Captured<T = Value> = Result<T, ValueError>;

struct Capture;

macro_rules! plain {
    ($($method:ident($($name:ident: $Type:ty),*) => $value:expr;)*) => {$(
        fn $method(self $(, $name: $Type)*) -> Captured {
            Ok($value)
        }
    )*};
}

impl Serializer for Capture {
    type Ok = Value;
    type Error = ValueError;
    type SerializeSeq = Items;
    type SerializeTuple = Items;
    type SerializeTupleStruct = Items;
    type SerializeTupleVariant = Items;
    type SerializeMap = Fields;
    type SerializeStruct = Fields;
    type SerializeStructVariant = Fields;

    plain! {
        serialize_bool(flag: bool) => Value::Bool(flag);
        serialize_i8(number: i8) => Value::Int(number.into());
        serialize_i16(number: i16) => Value::Int(number.into());
        serialize_i32(number: i32) => Value::Int(number.into());
        serialize_i64(number: i64) => Value::Int(number.into());
        serialize_i128(number: i128) => Value::Int(number);
        serialize_u8(number: u8) => Value::Int(number.into());
        serialize_u16(number: u16) => Value::Int(number.into());
        serialize_u32(number: u32) => Value::Int(number.into());
        serialize_u64(number: u64) => Value::Int(number.into());
        serialize_u128(number: u128) =>
            number.try_into().map_or_else(|_| Value::Text(number.to_string()), Value::Int);
        // Through its shortest decimal: a plain widening would turn 0.1 into 0.10000000149.
        serialize_f32(number: f32) =>
            Value::Float(number.to_string().parse().unwrap_or(number.into()));
        serialize_f64(number: f64) => Value::Float(number);
        serialize_char(letter: char) => Value::Text(letter.into());
        serialize_str(text: &str) => Value::Text(text.into());
        serialize_bytes(bytes: &[u8]) =>
            Value::List(bytes.iter().map(|&byte| Value::Int(byte.into())).collect());
        serialize_none() => Value::Empty;
        serialize_unit() => Value::Empty;
        serialize_unit_struct(_name: &'static str) => Value::Empty;
        serialize_unit_variant(_name: &'static str, _index: u32, variant: &'static str) =>
            Value::Text(variant.into());
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Captured {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &str, inner: &T) -> Captured {
        match inner.serialize(self)? {
            Value::Text(text) if name == stored::NAME => {
                text.parse().map(Value::Time).map_err(ser::Error::custom)
            }
            value => Ok(value),
        }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        inner: &T,
    ) -> Captured {
        Ok(tagged(Some(variant), inner.serialize(self)?))
    }

    fn serialize_seq(self, length: Option<usize>) -> Captured<Items> {
        Ok(Items { variant: None, items: Vec::with_capacity(length.unwrap_or(0)) })
    }

    fn serialize_tuple(self, length: usize) -> Captured<Items> {
        self.serialize_seq(Some(length))
    }

    fn serialize_tuple_struct(self, _: &'static str, length: usize) -> Captured<Items> {
        self.serialize_seq(Some(length))
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        length: usize,
    ) -> Captured<Items> {
        Ok(Items { variant: Some(variant), items: Vec::with_capacity(length) })
    }

    fn serialize_map(self, length: Option<usize>) -> Captured<Fields> {
        Ok(Fields { variant: None, fields: Vec::with_capacity(length.unwrap_or(0)) })
    }

    fn serialize_struct(self, _: &'static str, length: usize) -> Captured<Fields> {
        self.serialize_map(Some(length))
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        length: usize,
    ) -> Captured<Fields> {
        Ok(Fields { variant: Some(variant), fields: Vec::with_capacity(length) })
    }
}

fn tagged(variant: Option<&str>, value: Value) -> Value {
    match variant {
        Some(name) => Value::Record(vec![(name.into(), value)]),
        None => value,
    }
}

struct Items {
    variant: Option<&'static str>,
    items: Vec<Value>,
}

macro_rules! items {
    ($($Trait:ident::$method:ident),*) => {$(
        impl ser::$Trait for Items {
            type Ok = Value;
            type Error = ValueError;

            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Captured<()> {
                self.items.push(item.serialize(Capture)?);
                Ok(())
            }

            fn end(self) -> Captured {
                Ok(tagged(self.variant, Value::List(self.items)))
            }
        }
    )*};
}

items!(
    SerializeSeq::serialize_element,
    SerializeTuple::serialize_element,
    SerializeTupleStruct::serialize_field,
    SerializeTupleVariant::serialize_field
);

struct Fields {
    variant: Option<&'static str>,
    fields: Vec<(String, Value)>,
}

macro_rules! fields {
    ($($Trait:ident),*) => {$(
        impl ser::$Trait for Fields {
            type Ok = Value;
            type Error = ValueError;

            fn serialize_field<T: Serialize + ?Sized>(
                &mut self,
                name: &'static str,
                field: &T,
            ) -> Captured<()> {
                self.fields.push((name.into(), field.serialize(Capture)?));
                Ok(())
            }

            fn end(self) -> Captured {
                Ok(tagged(self.variant, Value::Record(self.fields)))
            }
        }
    )*};
}

fields!(SerializeStruct, SerializeStructVariant);

impl ser::SerializeMap for Fields {
    type Ok = Value;
    type Error = ValueError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Captured<()> {
        self.fields.push((key.serialize(Capture)?.to_string(), Value::Empty));
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Captured<()> {
        let field =
            self.fields.last_mut().ok_or_else(|| ValueError("a value has no key".into()))?;
        field.1 = value.serialize(Capture)?;
        Ok(())
    }

    fn end(self) -> Captured {
        Ok(Value::Record(self.fields))
    }
}
