//! The names that a type declares, as its `Deserialize` tells them.

use core::cell::Cell;
use core::fmt;

use serde::de::value::{Error, StrDeserializer};
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Error as _, Visitor};

/// The fields and the variants of a type, which no value of it shows in full.
///
/// A path is dotted, as [`Value::for_each_leaf`](crate::Value::for_each_leaf) names a part; the
/// empty one is the type itself.
///
/// ```
/// #[derive(serde::Deserialize)]
/// enum Colour { Red, Green }
/// #[derive(serde::Deserialize)]
/// struct Light { colours: Vec<Colour> }
///
/// let shape = devs::inspect::TypeShape::of::<Light>();
/// assert_eq!(shape.fields(""), Some(&["colours"][..]));
/// assert_eq!(shape.variants("colours.0"), Some(&["Red", "Green"][..]));
/// ```
#[derive(Clone, Copy, Default)]
pub struct TypeShape(Option<fn(PathProbe<'_>)>);

type Names = &'static [&'static str];

impl TypeShape {
    /// The shape of `T`. The default is that of a type which tells nothing.
    #[must_use]
    pub fn of<'de, T: Deserialize<'de>>() -> Self {
        Self(Some(|descent| _ = T::deserialize(descent)))
    }

    /// The fields of the struct at `path`, if the type tells that there is one.
    #[must_use]
    pub fn fields(self, path: &str) -> Option<&'static [&'static str]> {
        self.at(path)?.ok()
    }

    /// The variants of the enum at `path`, if the type tells that there is one.
    #[must_use]
    pub fn variants(self, path: &str) -> Option<&'static [&'static str]> {
        self.at(path)?.err()
    }

    fn at(self, path: &str) -> Option<Result<Names, Names>> {
        let found = Cell::new(None);
        self.0?(PathProbe { path, depth: 0, found: &found });
        found.get()
    }
}

impl fmt::Debug for TypeShape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("TypeShape(..)")
    }
}

/// Shapes are equal if they have the same names at the top.
impl PartialEq for TypeShape {
    fn eq(&self, other: &Self) -> bool {
        self.at("") == other.at("")
    }
}

impl Eq for TypeShape {}

/// Goes down a path, notes the fields (`Ok`) or variants (`Err`) at its end, and then fails.
#[derive(Clone, Copy)]
struct PathProbe<'a> {
    path: &'a str,
    /// How many wrappers have been entered: a type may wrap itself.
    depth: usize,
    found: &'a Cell<Option<Result<Names, Names>>>,
}

fn stop<T>() -> Result<T, Error> {
    Err(Error::custom("no value is read"))
}

impl<'a> PathProbe<'a> {
    fn key(self) -> StrDeserializer<'a, Error> {
        StrDeserializer::new(self.path.split('.').next().unwrap_or_default())
    }

    fn below(self) -> Self {
        Self { path: self.path.split_once('.').map_or("", |(_, rest)| rest), ..self }
    }

    fn within(self) -> Result<Self, Error> {
        if self.depth > 64 { stop() } else { Ok(Self { depth: self.depth + 1, ..self }) }
    }

    /// Stops if the path ends here.
    fn passing(self, names: Option<Result<Names, Names>>) -> Result<Self, Error> {
        if self.path.is_empty() {
            self.found.set(names);
            return stop();
        }
        Ok(self)
    }
}

impl<'de> Deserializer<'de> for PathProbe<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        stop()
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self.within()?)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self.within()?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_seq(self.passing(None)?)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_map(self.passing(Some(Ok(fields)))?)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_enum(self.passing(Some(Err(variants)))?)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct tuple tuple_struct map identifier ignored_any
    }
}

impl<'de> de::SeqAccess<'de> for PathProbe<'_> {
    type Error = Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Error> {
        seed.deserialize(self.below()).and_then(|_| stop())
    }
}

impl<'de> de::MapAccess<'de> for PathProbe<'_> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Error> {
        seed.deserialize(self.key()).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Error> {
        seed.deserialize(self.below()).and_then(|_| stop())
    }
}

impl<'de> de::EnumAccess<'de> for PathProbe<'_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Self), Error> {
        Ok((seed.deserialize(self.key())?, self.below()))
    }
}

impl<'de> de::VariantAccess<'de> for PathProbe<'_> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        stop()
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Error> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, _: V) -> Result<V::Value, Error> {
        stop()
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_struct("", fields, visitor)
    }
}
