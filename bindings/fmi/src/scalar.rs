//! The values of variables, and what they stand for in the model.

use devs_lab::embed;
use devs_runtime::Value;
use serde::{Deserialize, Serialize};

use crate::Result;

/// The type of a variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ScalarKind {
    Clock,
    Boolean,
    Signed,
    Unsigned,
    Float,
    Time,
    Text,
    /// An enum whose variants hold nothing. They count from 1.
    Variants(&'static [&'static str]),
    /// Anything else, as text.
    Json,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Scalar {
    Boolean(bool),
    Integer(i128),
    Float(f64),
    Text(String),
}

/// NaN equals itself here, or an input that holds it would seem to change for ever.
impl PartialEq for Scalar {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Boolean(left), Self::Boolean(right)) => left == right,
            (Self::Integer(left), Self::Integer(right)) => left == right,
            (Self::Float(left), Self::Float(right)) => {
                left == right || (left.is_nan() && right.is_nan())
            }
            (Self::Text(left), Self::Text(right)) => left == right,
            _ => false,
        }
    }
}

impl Scalar {
    pub(crate) fn is_true(&self) -> bool {
        *self == Self::Boolean(true)
    }

    pub(crate) fn integer(&self) -> i128 {
        if let Self::Integer(number) = self { *number } else { 0 }
    }
}

impl ScalarKind {
    /// That of a type which is known by its name.
    pub(crate) fn of_type(name: &str) -> Option<Self> {
        Some(match name {
            "bool" => Self::Boolean,
            "i8" | "i16" | "i32" | "i64" | "i128" | "isize" => Self::Signed,
            "u8" | "u16" | "u32" | "u64" | "u128" | "usize" => Self::Unsigned,
            "f32" | "f64" => Self::Float,
            "Time" => Self::Time,
            "String" | "&str" | "char" => Self::Text,
            _ => return None,
        })
    }

    pub(crate) fn of_value(value: &Value) -> Self {
        match *value {
            Value::Bool(_) => Self::Boolean,
            Value::Int(number) if i64::try_from(number).is_ok() => Self::Signed,
            Value::Int(number) if u64::try_from(number).is_ok() => Self::Unsigned,
            Value::Float(_) => Self::Float,
            Value::Time(_) => Self::Time,
            Value::Text(_) => Self::Text,
            _ => Self::Json,
        }
    }

    /// Its element in the model description.
    pub(crate) fn element(self) -> &'static str {
        match self {
            Self::Clock => "Clock",
            Self::Boolean => "Boolean",
            Self::Signed => "Int64",
            Self::Unsigned => "UInt64",
            Self::Float | Self::Time => "Float64",
            Self::Text | Self::Json => "String",
            Self::Variants(_) => "Enumeration",
        }
    }

    /// How the functions that get and set it end.
    pub(crate) fn accessor(self) -> &'static str {
        if let Self::Variants(_) = self { "Int64" } else { self.element() }
    }

    /// What a variable holds before anything is sent.
    pub(crate) fn blank(self) -> Scalar {
        match self {
            Self::Clock | Self::Boolean => Scalar::Boolean(false),
            Self::Signed | Self::Unsigned => Scalar::Integer(0),
            Self::Float | Self::Time => Scalar::Float(0.0),
            Self::Text => Scalar::Text(String::new()),
            Self::Json => Scalar::Text("null".into()),
            Self::Variants(_) => Scalar::Integer(1),
        }
    }

    /// `None` if a variable of this kind cannot hold `value`.
    pub(crate) fn scalar(self, value: &Value) -> Option<Scalar> {
        Some(match (self, value) {
            (Self::Boolean, Value::Bool(flag)) => Scalar::Boolean(*flag),
            (Self::Signed, &Value::Int(it)) => Scalar::Integer(i64::try_from(it).ok()?.into()),
            (Self::Unsigned, &Value::Int(it)) => Scalar::Integer(u64::try_from(it).ok()?.into()),
            (Self::Float | Self::Time, Value::Empty) => Scalar::Float(f64::NAN),
            (Self::Float | Self::Time, _) => Scalar::Float(value.as_f64()?),
            (Self::Variants(names), Value::Text(name)) => {
                Scalar::Integer(names.iter().position(|known| known == name)? as i128 + 1)
            }
            (Self::Text, Value::Text(text)) => Scalar::Text(text.clone()),
            (Self::Text | Self::Json, _) => Scalar::Text(embed::to_json(value)),
            _ => return None,
        })
    }

    pub(crate) fn value(self, scalar: &Scalar) -> Result<Value> {
        Ok(match (self, scalar) {
            (Self::Variants(names), &Scalar::Integer(number)) => {
                let name = usize::try_from(number - 1).ok().and_then(|at| names.get(at));
                Value::Text((*name.ok_or_else(|| format!("{number} is none of its items"))?).into())
            }
            (Self::Json, Scalar::Text(text)) => embed::from_json(text).ok_or("it is not JSON")?,
            (_, Scalar::Boolean(flag)) => Value::Bool(*flag),
            (_, Scalar::Integer(number)) => Value::Int(*number),
            (_, Scalar::Float(number)) => Value::Float(*number),
            (_, Scalar::Text(text)) => Value::Text(text.clone()),
        })
    }
}
