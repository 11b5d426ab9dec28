//! Turning what an observation returns into a [`Value`].

use alloc::format;
use alloc::string::String;
use alloc::string::ToString;
use core::fmt::Debug;

use crate::{Time, Value};

/// An observed value on its way to a view. Method lookup on `&&&Observed` takes the first of the
/// three conversions below that applies.
pub struct Observed<'a, T>(pub &'a T);

/// For numbers, booleans, text and times.
pub trait ViaPrimitive {
    /// Replaces `value`, perhaps with the memory of `spare`, and tells whether that is a change.
    fn write(&self, value: &mut Value, spare: &mut Value) -> bool;
}

/// For what serde can serialize.
pub trait ViaSerde {
    /// Replaces `value`, perhaps with the memory of `spare`, and tells whether that is a change.
    fn write(&self, value: &mut Value, spare: &mut Value) -> bool;
}

/// For anything else: its `Debug` text, or the number or boolean that this spells.
pub trait ViaDebug {
    /// Replaces `value`, perhaps with the memory of `spare`, and tells whether that is a change.
    fn write(&self, value: &mut Value, spare: &mut Value) -> bool;
}

macro_rules! primitives {
    ($($($type:ty),* => |$it:ident| $value:expr;)*) => {$($(
        impl Primitive for $type {
            #[inline]
            fn write_to(&self, value: &mut Value) -> bool {
                let $it = self;
                value.set($value)
            }
        }
    )*)*};
}

/// A type that is a [`Value`] as it stands.
pub trait Primitive {
    /// Replaces `value`, and tells whether that is a change.
    fn write_to(&self, value: &mut Value) -> bool;
}

primitives! {
    u8, u16, u32, u64, usize, i8, i16, i32, i64, isize => |it| Value::Int(*it as i128);
    f64 => |it| Value::Float(*it);
    f32 => |it| Value::of_f32(*it);
    bool => |it| Value::Bool(*it);
    Time => |it| Value::Time(*it);
    char => |it| Value::Text(it.to_string());
}

impl Primitive for &str {
    #[inline]
    fn write_to(&self, value: &mut Value) -> bool {
        value.set_text(self)
    }
}

impl Primitive for String {
    #[inline]
    fn write_to(&self, value: &mut Value) -> bool {
        value.set_text(self)
    }
}

impl<T: Primitive> Primitive for Option<T> {
    #[inline]
    fn write_to(&self, value: &mut Value) -> bool {
        match self {
            Some(inner) => inner.write_to(value),
            None => value.set(Value::Empty),
        }
    }
}

impl<T: Primitive> ViaPrimitive for &&Observed<'_, T> {
    #[inline]
    fn write(&self, value: &mut Value, _: &mut Value) -> bool {
        self.0.write_to(value)
    }
}

#[cfg(feature = "serde")]
impl<T: serde::Serialize> ViaSerde for &Observed<'_, T> {
    fn write(&self, value: &mut Value, spare: &mut Value) -> bool {
        spare.capture(self.0).unwrap_or_else(|error| panic!("{error}"));
        core::mem::swap(value, spare);
        !value.is_same(spare)
    }
}

impl<T: Debug> ViaDebug for Observed<'_, T> {
    fn write(&self, value: &mut Value, _: &mut Value) -> bool {
        // A generic atomic comes here whatever its parameter is, and a number must stay one.
        let text = format!("{:?}", self.0);
        let number = || {
            text.parse()
                .ok()
                .filter(|number: &f64| format!("{number:?}") == text || number.is_finite())
        };
        let plain = text.parse().map(Value::Bool).or_else(|_| text.parse().map(Value::Int)).ok();
        value.set(plain.or_else(|| number().map(Value::Float)).unwrap_or(Value::Text(text)))
    }
}

/// The type of an answer. Method lookup on `&&AnswerType` takes the first of the two traits below that
/// applies.
pub struct AnswerType<T: ?Sized>(pub core::marker::PhantomData<T>);

/// What is known of an answer's fields and variants.
#[derive(Clone, Copy, Debug, Default)]
pub struct AnswerShape(#[cfg(feature = "serde")] pub(crate) crate::inspect::TypeShape);

/// For what serde can both write and read.
pub trait ShapeTold {
    /// The shape.
    fn shape(&self) -> AnswerShape;
}

/// For anything else.
pub trait ShapeUntold {
    /// Nothing.
    fn shape(&self) -> AnswerShape {
        AnswerShape::default()
    }
}

#[cfg(feature = "serde")]
impl<'de, T: serde::Serialize + serde::Deserialize<'de>> ShapeTold for &AnswerType<T> {
    fn shape(&self) -> AnswerShape {
        AnswerShape(crate::inspect::TypeShape::of::<T>())
    }
}

impl<T: ?Sized> ShapeUntold for AnswerType<T> {}
