//! Any serializable type as a [`Value`].

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt;

use serde::ser::{self, Serialize, Serializer};

use super::Value;
use crate::Time;
use crate::time::stored;

impl Value {
    /// Captures `value` as plain data. A `HashMap` or a `HashSet` is put in order.
    ///
    /// ```
    /// # use devs::{Time, Value};
    /// #[derive(serde::Serialize)]
    /// struct Job { size: f32, due: Time }
    ///
    /// let job = Value::from_serialize(&Job { size: 0.1, due: Time::millis(1500) })?;
    /// assert_eq!(job.to_string(), "{size: 0.1, due: 1.5}");
    /// # Ok::<(), devs::ValueError>(())
    /// ```
    ///
    /// # Errors
    /// If the type's own `Serialize` fails.
    pub fn from_serialize<T: Serialize + ?Sized>(value: &T) -> Result<Self, ValueError> {
        let mut captured = Self::Empty;
        captured.capture(value)?;
        Ok(captured)
    }

    /// Becomes `value`, in the memory that this has if it is of the same shape.
    #[inline]
    pub(crate) fn capture<T: Serialize + ?Sized>(&mut self, value: &T) -> Captured {
        value.serialize(Capture::<true>(self))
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

/// Why a type could not be captured as a [`Value`], or read from one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ValueError(pub(crate) Box<str>);

impl fmt::Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl core::error::Error for ValueError {}

impl ser::Error for ValueError {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self(message.to_string().into())
    }
}

impl serde::de::Error for ValueError {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self(message.to_string().into())
    }
}

type Captured<T = ()> = Result<T, ValueError>;

/// Writes into a value. Within a `Time` it is not `READABLE`, and so is given the ticks.
struct Capture<'a, const READABLE: bool>(&'a mut Value);

macro_rules! plain {
    ($($method:ident($($name:ident: $Type:ty),*) => $value:expr;)*) => {$(
        #[inline]
        fn $method(self $(, $name: $Type)*) -> Captured {
            self.0.set($value);
            Ok(())
        }
    )*};
}

impl<'a, const READABLE: bool> Serializer for Capture<'a, READABLE> {
    type Ok = ();
    type Error = ValueError;
    type SerializeSeq = ListWriter<'a>;
    type SerializeTuple = ListWriter<'a>;
    type SerializeTupleStruct = ListWriter<'a>;
    type SerializeTupleVariant = ListWriter<'a>;
    type SerializeMap = RecordWriter<'a>;
    type SerializeStruct = RecordWriter<'a>;
    type SerializeStructVariant = RecordWriter<'a>;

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
        serialize_u64(number: u64) =>
            if READABLE { Value::Int(number.into()) } else { Value::Time(Time::from_ticks(number)) };
        serialize_u128(number: u128) =>
            number.try_into().map_or_else(|_| Value::Text(number.to_string()), Value::Int);
        serialize_f32(number: f32) => Value::of_f32(number);
        serialize_f64(number: f64) => Value::Float(number);
        serialize_bytes(bytes: &[u8]) =>
            Value::List(bytes.iter().map(|&byte| Value::Int(byte.into())).collect());
        serialize_none() => Value::Empty;
        serialize_unit() => Value::Empty;
        serialize_unit_struct(_name: &'static str) => Value::Empty;
    }

    fn is_human_readable(&self) -> bool {
        READABLE
    }

    fn serialize_char(self, letter: char) -> Captured {
        self.serialize_str(letter.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Captured {
        self.0.set_text(text);
        Ok(())
    }

    #[inline]
    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Captured {
        self.serialize_str(variant)
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Captured {
        value.serialize(self)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &str, inner: &T) -> Captured {
        if name != stored::NAME {
            return inner.serialize(self);
        }
        inner.serialize(Capture::<false>(self.0))?;
        // What serde has buffered, as for a tagged enum, may come as text.
        if let Value::Text(text) = self.0 {
            *self.0 = Value::Time(text.parse().map_err(ser::Error::custom)?);
        }
        Ok(())
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        inner: &T,
    ) -> Captured {
        tagged(self.0, variant).capture(inner)
    }

    #[inline]
    fn serialize_seq(self, _: Option<usize>) -> Captured<ListWriter<'a>> {
        Ok(ListWriter::over(self.0))
    }

    #[inline]
    fn serialize_tuple(self, _: usize) -> Captured<ListWriter<'a>> {
        Ok(ListWriter::over(self.0))
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Captured<ListWriter<'a>> {
        Ok(ListWriter::over(self.0))
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Captured<ListWriter<'a>> {
        Ok(ListWriter::over(tagged(self.0, variant)))
    }

    fn serialize_map(self, _: Option<usize>) -> Captured<RecordWriter<'a>> {
        Ok(RecordWriter::over(self.0))
    }

    #[inline]
    fn serialize_struct(self, _: &'static str, _: usize) -> Captured<RecordWriter<'a>> {
        Ok(RecordWriter::over(self.0))
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Captured<RecordWriter<'a>> {
        Ok(RecordWriter::over(tagged(self.0, variant)))
    }

    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Captured {
        let mut list = ListWriter::over(self.0);
        items.into_iter().try_for_each(|item| list.next().capture(&item))?;
        list.items.truncate(list.len);
        if is_unordered::<I>() {
            list.items.sort_by_cached_key(|item| rank(item.to_string()));
        }
        Ok(())
    }

    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Captured {
        let mut record = RecordWriter::over(self.0);
        for (key, value) in entries {
            ser::SerializeMap::serialize_entry(&mut record, &key, &value)?;
        }
        record.fields.truncate(record.len);
        if is_unordered::<I>() {
            record.fields.sort_by_cached_key(|(key, _)| rank(key.clone()));
        }
        Ok(())
    }
}

/// Whether `I` is a hash table, whose order differs from one to the next.
fn is_unordered<I>() -> bool {
    let name = core::any::type_name::<I>();
    name.starts_with("&std::collections::hash::") || name.starts_with("&hashbrown::")
}

/// Whole numbers by their size, and all else by its text.
fn rank(text: String) -> (Option<i128>, String) {
    (text.parse().ok(), text)
}

/// Makes `value` a record whose one field is named for `variant`, and gives that field.
fn tagged<'a>(value: &'a mut Value, variant: &str) -> &'a mut Value {
    let mut record = RecordWriter::over(value);
    record.next(variant);
    record.fields.truncate(1);
    &mut record.fields[0].1
}

struct ListWriter<'a> {
    items: &'a mut Vec<Value>,
    len: usize,
}

impl<'a> ListWriter<'a> {
    #[inline]
    fn over(value: &'a mut Value) -> Self {
        if !matches!(value, Value::List(_)) {
            *value = Value::List(Vec::new());
        }
        let Value::List(items) = value else { unreachable!() };
        Self { items, len: 0 }
    }

    #[inline]
    fn next(&mut self) -> &mut Value {
        if self.len == self.items.len() {
            self.items.push(Value::Empty);
        }
        self.len += 1;
        &mut self.items[self.len - 1]
    }
}

macro_rules! items {
    ($($Trait:ident::$method:ident),*) => {$(
        impl ser::$Trait for ListWriter<'_> {
            type Ok = ();
            type Error = ValueError;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Captured {
                self.next().capture(item)
            }

            #[inline]
            fn end(self) -> Captured {
                self.items.truncate(self.len);
                Ok(())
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

struct RecordWriter<'a> {
    fields: &'a mut Vec<(String, Value)>,
    len: usize,
}

impl<'a> RecordWriter<'a> {
    #[inline]
    fn over(value: &'a mut Value) -> Self {
        if !matches!(value, Value::Record(_)) {
            *value = Value::Record(Vec::new());
        }
        let Value::Record(fields) = value else { unreachable!() };
        Self { fields, len: 0 }
    }

    #[inline]
    fn next(&mut self, name: &str) -> &mut Value {
        match self.fields.get_mut(self.len) {
            Some((known, _)) if known == name => {}
            Some((known, _)) => name.clone_into(known),
            None => self.fields.push((name.into(), Value::Empty)),
        }
        self.len += 1;
        &mut self.fields[self.len - 1].1
    }
}

macro_rules! fields {
    ($($Trait:ident),*) => {$(
        impl ser::$Trait for RecordWriter<'_> {
            type Ok = ();
            type Error = ValueError;

            #[inline]
            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, field: &T) -> Captured {
                self.next(name).capture(field)
            }

            #[inline]
            fn end(self) -> Captured {
                self.fields.truncate(self.len);
                Ok(())
            }
        }
    )*};
}

fields!(SerializeStruct, SerializeStructVariant);

impl ser::SerializeMap for RecordWriter<'_> {
    type Ok = ();
    type Error = ValueError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Captured {
        self.next(&Value::from_serialize(key)?.to_string());
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Captured {
        let field = self.fields[..self.len].last_mut();
        field.ok_or_else(|| ValueError("a value has no key".into()))?.1.capture(value)
    }

    fn end(self) -> Captured {
        ser::SerializeStruct::end(self)
    }
}
