//! Turning what an observation returns into a [`Value`].

use std::fmt::Debug;

use crate::{Time, Value};

/// An observed value on its way to a view. Method lookup on `&&&Observed` takes the first of the
/// three conversions below that applies.
pub struct Observed<'a, T>(pub &'a T);

/// For numbers, booleans, text and times.
pub trait ViaPrimitive {
    /// The value.
    fn value(&self) -> Value;
}

/// For what serde can serialize.
pub trait ViaSerde {
    /// The value.
    fn value(&self) -> Value;
}

/// For anything else: its `Debug` text, or the number or boolean that this spells.
pub trait ViaDebug {
    /// The value.
    fn value(&self) -> Value;
}

macro_rules! primitives {
    ($($($type:ty),* => |$it:ident| $value:expr;)*) => {$($(
        impl Primitive for $type {
            #[inline]
            fn to_value(&self) -> Value {
                let $it = self;
                $value
            }
        }
    )*)*};
}

/// A type that is a [`Value`] as it stands.
pub trait Primitive {
    /// The value.
    fn to_value(&self) -> Value;
}

primitives! {
    u8, u16, u32, u64, usize, i8, i16, i32, i64, isize => |it| Value::Int(*it as i128);
    f64 => |it| Value::Float(*it);
    // Through its shortest decimal, so that 0.1 stays 0.1.
    f32 => |it| Value::Float(it.to_string().parse().unwrap_or(f64::from(*it)));
    bool => |it| Value::Bool(*it);
    Time => |it| Value::Time(*it);
    String, &str, char => |it| Value::Text(it.to_string());
}

impl<T: Primitive> Primitive for Option<T> {
    fn to_value(&self) -> Value {
        self.as_ref().map_or(Value::Empty, T::to_value)
    }
}

impl<T: Primitive> ViaPrimitive for &&Observed<'_, T> {
    #[inline]
    fn value(&self) -> Value {
        self.0.to_value()
    }
}

#[cfg(feature = "serde")]
impl<T: serde::Serialize> ViaSerde for &Observed<'_, T> {
    fn value(&self) -> Value {
        Value::from_serialize(self.0).unwrap_or_else(|error| panic!("{error}"))
    }
}

impl<T: Debug> ViaDebug for Observed<'_, T> {
    fn value(&self) -> Value {
        // A generic atomic comes here whatever its parameter is, and a number must stay one.
        let text = format!("{:?}", self.0);
        let number = || {
            text.parse()
                .ok()
                .filter(|number: &f64| format!("{number:?}") == text || number.is_finite())
        };
        let plain = text.parse().map(Value::Bool).or_else(|_| text.parse().map(Value::Int)).ok();
        plain.or_else(|| number().map(Value::Float)).unwrap_or(Value::Text(text))
    }
}
