//! Times through serde: exact decimal text for people, ticks for binary formats.

use alloc::format;
use alloc::string::ToString;
use core::fmt;

use serde::de::{self, Deserialize, Deserializer, Visitor};
use serde::{Serialize, Serializer};

use super::Time;

/// The name of the newtype around the text, by which a serializer can tell a time from a string.
pub(crate) const NAME: &str = "devs::Time";

impl Serialize for Time {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.serialize_newtype_struct(NAME, &DecimalText(*self))
        } else {
            serializer.serialize_u64(self.0)
        }
    }
}

/// What the newtype holds. A serializer that knows the name asks for the ticks, as a binary one does.
struct DecimalText(Time);

impl Serialize for DecimalText {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.collect_str(&self.0)
        } else {
            serializer.serialize_u64(self.0.0)
        }
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_newtype_struct(NAME, Seconds)
        } else {
            u64::deserialize(deserializer).map(Self)
        }
    }
}

struct Seconds;

impl<'de> Visitor<'de> for Seconds {
    type Value = Time;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a time such as 1.5, or \"never\"")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Time, D::Error> {
        if inner.is_human_readable() {
            inner.deserialize_any(self)
        } else {
            Time::deserialize(inner)
        }
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Time, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_u64<E: de::Error>(self, secs: u64) -> Result<Time, E> {
        Time::secs(1).checked_mul(secs).map_err(E::custom)
    }

    fn visit_i64<E: de::Error>(self, secs: i64) -> Result<Time, E> {
        self.visit_str(&secs.to_string())
    }

    // The shortest decimal of a float is the one that the user wrote, however large.
    fn visit_f64<E: de::Error>(self, secs: f64) -> Result<Time, E> {
        self.visit_str(&format!("{secs:?}"))
    }
}
