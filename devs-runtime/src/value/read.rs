//! Any deserializable type from a [`Value`].

use alloc::string::String;
use alloc::string::ToString;

use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{Deserialize, Deserializer, Error as _, IntoDeserializer, Visitor};

use super::{Value, ValueError};
use crate::time::stored;

type Read<T> = Result<T, ValueError>;

impl Value {
    /// Reads this value as a `T`: the inverse of [`from_serialize`](Self::from_serialize). A whole
    /// float also serves as an integer, and any number or text as a [`Time`](crate::Time).
    ///
    /// ```
    /// # use devs::{Time, Value};
    /// let pair = Value::List(vec![Value::Float(1.5), Value::Int(3)]);
    /// assert_eq!(pair.read::<(Time, u8)>()?, (Time::millis(1500), 3));
    /// # Ok::<(), devs::ValueError>(())
    /// ```
    ///
    /// # Errors
    /// If it does not fit the type, or has a field that the type lacks.
    pub fn read<'de, T: Deserialize<'de>>(&self) -> Read<T> {
        T::deserialize(ValueReader::Whole(self))
    }
}

#[derive(Clone, Copy)]
pub(crate) enum ValueReader<'a> {
    Whole(&'a Value),
    /// A record's key, which may spell a number or a boolean.
    Key(&'a str),
}

impl<'de> IntoDeserializer<'de, ValueError> for ValueReader<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// A time's ticks, for a deserializer that knows the name of its newtype.
pub(crate) struct Ticks(pub(crate) u64);

impl<'de> Deserializer<'de> for Ticks {
    type Error = ValueError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_u64(self.0)
    }

    fn is_human_readable(&self) -> bool {
        false
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

fn entries<'de>(
    fields: &[(String, Value)],
) -> MapDeserializer<'de, impl Iterator<Item = (ValueReader<'_>, ValueReader<'_>)>, ValueError> {
    MapDeserializer::new(
        fields.iter().map(|(key, field)| (ValueReader::Key(key), ValueReader::Whole(field))),
    )
}

macro_rules! integers {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
            let whole = match self {
                Self::Key(key) => key.parse().ok(),
                Self::Whole(&Value::Float(number)) => Some(number as i128).filter(|&whole| whole as f64 == number),
                Self::Whole(_) => None,
            };
            match whole {
                Some(whole) => ValueReader::Whole(&Value::Int(whole)).deserialize_any(visitor),
                None => self.deserialize_any(visitor),
            }
        }
    )*};
}

impl<'de> Deserializer<'de> for ValueReader<'_> {
    type Error = ValueError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        let value = match self {
            Self::Key(key) => return visitor.visit_str(key),
            Self::Whole(value) => value,
        };
        match value {
            Value::Empty => visitor.visit_unit(),
            Value::Bool(flag) => visitor.visit_bool(*flag),
            Value::Int(number) => match (u64::try_from(*number), i64::try_from(*number)) {
                (Ok(unsigned), _) => visitor.visit_u64(unsigned),
                (_, Ok(signed)) => visitor.visit_i64(signed),
                _ => visitor.visit_i128(*number),
            },
            Value::Float(number) => visitor.visit_f64(*number),
            Value::Time(time) => visitor.visit_str(&time.to_string()),
            Value::Text(text) => visitor.visit_str(text),
            Value::List(items) => {
                SeqDeserializer::new(items.iter().map(ValueReader::Whole)).deserialize_any(visitor)
            }
            Value::Record(fields) => entries(fields).deserialize_any(visitor),
        }
    }

    integers! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        match self {
            Self::Key(key @ ("true" | "false")) => visitor.visit_bool(key == "true"),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        if let Self::Whole(Value::Empty) = self {
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &str, visitor: V) -> Read<V::Value> {
        match self {
            Self::Whole(Value::Time(time)) if name == stored::NAME => {
                visitor.visit_newtype_struct(Ticks(time.ticks()))
            }
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        known: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        if let Self::Whole(Value::Record(fields)) = self
            && let Some((key, _)) = fields.iter().find(|(key, _)| !known.contains(&&**key))
        {
            return Err(ValueError::unknown_field(key, known));
        }
        self.deserialize_any(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Read<V::Value> {
        match self {
            Self::Key(name) => visitor.visit_enum(name.into_deserializer()),
            Self::Whole(Value::Text(name)) => visitor.visit_enum(name.as_str().into_deserializer()),
            Self::Whole(Value::Record(fields)) if fields.len() == 1 => {
                visitor.visit_enum(MapAccessDeserializer::new(entries(fields)))
            }
            Self::Whole(_) => self.deserialize_any(visitor),
        }
    }

    serde::forward_to_deserialize_any! {
        f32 f64 char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map identifier
        ignored_any
    }
}
