//! Values in postcard, for files and for other ranks.

use devs_runtime::{Time, Value};
use serde::{Deserialize, Serialize};

/// A [`Value`] with its kind, which its own serde form leaves out.
#[derive(Serialize, Deserialize)]
pub(super) enum Tagged {
    Empty,
    Bool(bool),
    Int(i128),
    Float(f64),
    Time(Time),
    Text(String),
    List(Vec<Tagged>),
    Record(Vec<(String, Tagged)>),
}

impl From<&Value> for Tagged {
    fn from(value: &Value) -> Self {
        match value {
            Value::Empty => Self::Empty,
            Value::Bool(flag) => Self::Bool(*flag),
            Value::Int(number) => Self::Int(*number),
            Value::Float(number) => Self::Float(*number),
            Value::Time(time) => Self::Time(*time),
            Value::List(items) => Self::List(items.iter().map(Self::from).collect()),
            Value::Record(fields) => Self::Record(
                fields.iter().map(|(name, field)| (name.clone(), field.into())).collect(),
            ),
            text => Self::Text(text.to_string()),
        }
    }
}

impl From<Tagged> for Value {
    fn from(tagged: Tagged) -> Self {
        match tagged {
            Tagged::Empty => Self::Empty,
            Tagged::Bool(flag) => Self::Bool(flag),
            Tagged::Int(number) => Self::Int(number),
            Tagged::Float(number) => Self::Float(number),
            Tagged::Time(time) => Self::Time(time),
            Tagged::Text(text) => Self::Text(text),
            Tagged::List(items) => Self::List(items.into_iter().map(Self::from).collect()),
            Tagged::Record(fields) => {
                Self::Record(fields.into_iter().map(|(name, field)| (name, field.into())).collect())
            }
        }
    }
}
