//! The fields of a payload's type, found by letting it deserialize itself from made-up values.

use std::any::type_name;
use std::cell::Cell;

use devs_runtime::{Time, Value};
use serde::de::value::{Error, MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{
    DeserializeOwned, DeserializeSeed, Deserializer, EnumAccess, Error as _, IntoDeserializer,
    VariantAccess, Visitor,
};

use crate::Result;
use crate::scalar::ScalarKind;

/// Only a type that holds itself is deeper.
const DEEPEST: usize = 16;

/// A payload, as far as every value of its type has the same parts.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum PayloadShape {
    #[default]
    Unit,
    Leaf(ScalarKind),
    Tuple(Vec<PayloadShape>),
    Struct(&'static [&'static str], Vec<PayloadShape>),
}

impl PayloadShape {
    pub(crate) const WHOLE: Self = Self::Leaf(ScalarKind::Json);

    /// Each leaf with its dotted name, which is empty for a plain payload.
    pub(crate) fn leaves(&self) -> Vec<(String, ScalarKind)> {
        let under = |key: String, part: &Self| {
            let join = move |name: &str| format!("{key}.{name}").trim_end_matches('.').to_owned();
            part.leaves().into_iter().map(move |(name, kind)| (join(&name), kind))
        };
        match self {
            Self::Unit => Vec::new(),
            Self::Leaf(kind) => vec![(String::new(), *kind)],
            Self::Tuple(parts) => parts
                .iter()
                .enumerate()
                .flat_map(|(at, part)| under(at.to_string(), part))
                .collect(),
            Self::Struct(keys, parts) => {
                keys.iter().zip(parts).flat_map(|(key, part)| under((*key).into(), part)).collect()
            }
        }
    }

    /// The payload whose leaves `next` gives in turn.
    pub(crate) fn join(&self, next: &mut dyn FnMut() -> Result<Value>) -> Result<Value> {
        let mut all = |parts: &[Self]| parts.iter().map(|it| it.join(next)).collect::<Result<_>>();
        Ok(match self {
            Self::Unit => Value::Empty,
            Self::Leaf(_) => next()?,
            Self::Tuple(parts) => Value::List(all(parts)?),
            Self::Struct(keys, parts) => Value::Record(
                keys.iter().map(|&key| key.into()).zip::<Vec<_>>(all(parts)?).collect(),
            ),
        })
    }

    /// Adds the leaves of `payload` in turn. One that it lacks is empty.
    pub(crate) fn split<'v>(&self, payload: &'v Value, leaves: &mut Vec<&'v Value>) {
        match self {
            Self::Unit => {}
            Self::Leaf(_) => leaves.push(payload),
            Self::Tuple(parts) => {
                let items = if let Value::List(items) = payload { &items[..] } else { &[] };
                for (at, part) in parts.iter().enumerate() {
                    part.split(items.get(at).unwrap_or(&Value::Empty), leaves);
                }
            }
            Self::Struct(keys, parts) => {
                for (key, part) in keys.iter().zip(parts) {
                    part.split(field(payload, key).unwrap_or(&Value::Empty), leaves);
                }
            }
        }
    }

    /// What two traces agree on. They differ where an enum has a variant that holds something.
    fn common(self, other: Self) -> Self {
        let each = |ours: Vec<Self>, theirs| {
            ours.into_iter().zip::<Vec<_>>(theirs).map(|(a, b)| a.common(b)).collect()
        };
        match (self, other) {
            (Self::Tuple(ours), Self::Tuple(theirs)) => Self::Tuple(each(ours, theirs)),
            (Self::Struct(keys, ours), Self::Struct(_, theirs)) => {
                Self::Struct(keys, each(ours, theirs))
            }
            (ours, theirs) if ours == theirs => ours,
            _ => Self::WHOLE,
        }
    }
}

pub(crate) fn field<'v>(record: &'v Value, key: &str) -> Option<&'v Value> {
    let Value::Record(fields) = record else { return None };
    fields.iter().find(|(own, _)| own == key).map(|(_, field)| field)
}

/// Gives the shape of the port with this name, unless its type refuses the made-up values.
pub(crate) type PortTracer = fn(&str) -> Option<PayloadShape>;

/// `P` is an enum of ports. There is a pass for each variant of the payload's largest enum.
pub(crate) fn trace<P: DeserializeOwned>(port: &str) -> Option<PayloadShape> {
    let passes = &Cell::new(1);
    let once = |pass| {
        let mut shape = PayloadShape::Unit;
        let tracer = ShapeTracer { shape: &mut shape, pass, passes, depth: 0 };
        let message = MapDeserializer::new(std::iter::once((port, tracer)));
        P::deserialize(MapAccessDeserializer::new(message)).ok().map(|_| shape)
    };
    let first = once(0)?;
    (1..passes.get()).try_fold(first, |all, pass| Some(all.common(once(pass)?)))
}

struct ShapeTracer<'a> {
    shape: &'a mut PayloadShape,
    /// Each enum takes the variant with this index, or else its last.
    pass: usize,
    passes: &'a Cell<usize>,
    depth: usize,
}

type Traced<T> = Result<T, Error>;

impl<'a> ShapeTracer<'a> {
    fn part<'b>(&self, shape: &'b mut PayloadShape) -> Traced<ShapeTracer<'b>>
    where
        'a: 'b,
    {
        let Self { pass, passes, depth, .. } = *self;
        let tracer = ShapeTracer { shape, pass, passes, depth: depth + 1 };
        Some(tracer).filter(|_| depth < DEEPEST).ok_or_else(|| Error::custom("it is too deep"))
    }

    /// Gives `visit` a tracer for each of `count` parts, and then their shapes to `shape`.
    fn parts<T>(
        self,
        count: usize,
        shape: impl FnOnce(Vec<PayloadShape>) -> PayloadShape,
        visit: impl FnOnce(std::vec::IntoIter<ShapeTracer<'_>>) -> Traced<T>,
    ) -> Traced<T> {
        let mut shapes = vec![PayloadShape::Unit; count];
        let tracers =
            shapes.iter_mut().map(|shape| self.part(shape)).collect::<Traced<Vec<_>>>()?;
        let visited = visit(tracers.into_iter())?;
        *self.shape = shape(shapes);
        Ok(visited)
    }
}

impl<'de> IntoDeserializer<'de, Error> for ShapeTracer<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! leaves {
    ($($($method:ident)* => $kind:ident, $visit:ident($($made_up:expr)?);)*) => {$(
        leaves!(@ [$($method)*] $kind $visit ($($made_up)?));
    )*};
    (@ [$($method:ident)*] $kind:ident $visit:ident $arguments:tt) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Traced<V::Value> {
            *self.shape = PayloadShape::Leaf(ScalarKind::$kind);
            visitor.$visit $arguments
        }
    )*};
}

impl<'de> Deserializer<'de> for ShapeTracer<'_> {
    type Error = Error;

    // One, since many types refuse zero.
    leaves! {
        deserialize_bool => Boolean, visit_bool(true);
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
            => Signed, visit_i64(1);
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
            => Unsigned, visit_u64(1);
        deserialize_f32 deserialize_f64 => Float, visit_f64(1.0);
        deserialize_char deserialize_str deserialize_string => Text, visit_str("1");
        deserialize_option => Json, visit_none();
        deserialize_seq => Json, visit_seq(SeqDeserializer::new(std::iter::empty::<()>()));
        deserialize_map => Json, visit_map(MapDeserializer::new(std::iter::empty::<((), ())>()));
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Traced<V::Value> {
        Err(Error::custom("its shape depends on its value"))
    }

    serde::forward_to_deserialize_any!(bytes byte_buf identifier ignored_any);

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Traced<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Traced<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Traced<V::Value> {
        if type_name::<V::Value>() != type_name::<Time>() {
            return visitor.visit_newtype_struct(self);
        }
        *self.shape = PayloadShape::Leaf(ScalarKind::Time);
        visitor.visit_u64(1)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Traced<V::Value> {
        self.parts(length, PayloadShape::Tuple, |parts| {
            visitor.visit_seq(SeqDeserializer::new(parts))
        })
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        length: usize,
        visitor: V,
    ) -> Traced<V::Value> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        keys: &'static [&'static str],
        visitor: V,
    ) -> Traced<V::Value> {
        self.parts(
            keys.len(),
            |parts| PayloadShape::Struct(keys, parts),
            |parts| visitor.visit_map(MapDeserializer::new(keys.iter().copied().zip(parts))),
        )
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Traced<V::Value> {
        self.passes.set(self.passes.get().max(names.len()));
        let name =
            names.get(self.pass).or(names.last()).ok_or(Error::custom("it has no variant"))?;
        *self.shape = PayloadShape::Leaf(ScalarKind::Variants(names));
        visitor.visit_enum(TracedVariant(name, self))
    }
}

struct TracedVariant<'a>(&'a str, ShapeTracer<'a>);

impl TracedVariant<'_> {
    /// What a variant holds has no variables, and makes its enum one piece of JSON.
    fn held<T>(self, read: impl FnOnce(ShapeTracer<'_>) -> Traced<T>) -> Traced<T> {
        *self.1.shape = PayloadShape::WHOLE;
        read(self.1.part(&mut PayloadShape::Unit)?)
    }
}

impl<'de> EnumAccess<'de> for TracedVariant<'_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Traced<(S::Value, Self)> {
        Ok((seed.deserialize(self.0.into_deserializer())?, self))
    }
}

impl<'de> VariantAccess<'de> for TracedVariant<'_> {
    type Error = Error;

    fn unit_variant(self) -> Traced<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Traced<S::Value> {
        self.held(|tracer| seed.deserialize(tracer))
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Traced<V::Value> {
        self.held(|tracer| tracer.deserialize_tuple(length, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        keys: &'static [&'static str],
        visitor: V,
    ) -> Traced<V::Value> {
        self.held(|tracer| tracer.deserialize_struct("", keys, visitor))
    }
}
