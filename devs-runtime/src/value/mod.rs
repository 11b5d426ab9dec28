//! Values whose type is known only at run time.

#[cfg(feature = "serde")]
mod capture;
#[cfg(feature = "serde")]
mod fields;
#[cfg(feature = "serde")]
pub(crate) mod number;
#[cfg(feature = "serde")]
pub(crate) mod read;
#[cfg(feature = "serde")]
pub(crate) mod shape;
mod text;

use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt::Write;

#[cfg(feature = "serde")]
pub use {capture::ValueError, fields::Fields};

use crate::Time;

/// What a view reads from a model: any observed type, as plain data.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// `None` or `()`.
    Empty,
    /// A boolean.
    Bool(bool),
    /// An integer of any width.
    Int(i128),
    /// A floating-point number.
    Float(f64),
    /// A date or a delay.
    Time(Time),
    /// A string, or the name of an enum's unit variant.
    Text(String),
    /// A sequence or a tuple.
    List(Vec<Value>),
    /// A struct or a map, in its own order. A variant with data is one field, named after it.
    Record(Vec<(String, Value)>),
}

impl Value {
    /// The number that this stands for: a time in seconds, a boolean as 0 or 1.
    #[must_use]
    #[inline]
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Bool(flag) => Some(f64::from(u8::from(flag))),
            // The same, without a call.
            Self::Int(number) if number as i64 as i128 == number => Some(number as i64 as f64),
            Self::Int(number) if number as u64 as i128 == number => Some(number as u64 as f64),
            Self::Int(number) => Some(wide_as_f64(number)),
            Self::Float(number) => Some(number),
            Self::Time(time) => Some(time.as_secs_f64()),
            Self::Empty | Self::Text(_) | Self::List(_) | Self::Record(_) => None,
        }
    }

    /// Replaces this value, and tells whether that is a change. It is quick for a plain value of the
    /// same type, as on the path of a sample.
    #[inline(always)]
    pub(crate) fn set(&mut self, value: Self) -> bool {
        use core::mem::replace;
        let changed = match (&mut *self, &value) {
            (Self::Bool(old), Self::Bool(new)) => replace(old, *new) != *new,
            (Self::Int(old), Self::Int(new)) => replace(old, *new) != *new,
            (Self::Time(old), Self::Time(new)) => replace(old, *new) != *new,
            (Self::Float(old), Self::Float(new)) => !is_same_number(replace(old, *new), *new),
            (Self::Empty, new) => {
                let changed = !matches!(new, Self::Empty);
                core::mem::forget(replace(self, value));
                return changed;
            }
            _ => return self.set_otherwise(value),
        };
        core::mem::forget(value);
        changed
    }

    #[inline(never)]
    fn set_otherwise(&mut self, value: Self) -> bool {
        !core::mem::replace(self, value).is_same(self)
    }

    #[inline]
    pub(crate) fn set_text(&mut self, text: &str) -> bool {
        match self {
            Self::Text(own) if own == text => return false,
            Self::Text(own) => text.clone_into(own),
            _ => *self = Self::Text(text.into()),
        }
        true
    }

    /// Equality, under which NaN has not changed if it is still NaN.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Float(ours), Self::Float(theirs)) => is_same_number(*ours, *theirs),
            (Self::List(ours), Self::List(theirs)) => {
                ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| a.is_same(b))
            }
            (Self::Record(ours), Self::Record(theirs)) => {
                ours.len() == theirs.len()
                    && ours.iter().zip(theirs).all(|(a, b)| a.0 == b.0 && a.1.is_same(&b.1))
            }
            _ => self == other,
        }
    }

    /// The float with the same shortest decimal: a plain widening would turn 0.1 into 0.10000000149.
    pub(crate) fn of_f32(number: f32) -> Self {
        Self::Float(number.to_string().parse().unwrap_or(number.into()))
    }

    /// Visits each part that has no parts of its own, in order, with its dotted name.
    ///
    /// An item of a list is named by its index. A plain value is its own only leaf, and its name
    /// is empty. An empty list or record is a leaf too, so every value has at least one.
    ///
    /// ```
    /// # use devs::Value;
    /// let place = Value::List(vec![Value::Int(3), Value::Int(4)]);
    /// let agent = Value::Record(vec![("fed".into(), Value::Bool(true)), ("at".into(), place)]);
    /// let mut leaves = Vec::new();
    /// agent.for_each_leaf(|name, leaf| leaves.push(format!("{name}={leaf}")));
    /// assert_eq!(leaves, ["fed=true", "at.0=3", "at.1=4"]);
    /// ```
    pub fn for_each_leaf<'a>(&'a self, mut visit: impl FnMut(&str, &'a Self)) {
        self.leaves_under(&mut String::new(), &mut visit);
    }

    fn leaves_under<'a>(&'a self, name: &mut String, visit: &mut dyn FnMut(&str, &'a Self)) {
        let outer = name.len();
        let dot = if outer == 0 { "" } else { "." };
        let mut descend = |key: &dyn core::fmt::Display, part: &'a Self| {
            // Writing to a string cannot fail.
            let _ = write!(name, "{dot}{key}");
            part.leaves_under(name, visit);
            name.truncate(outer);
        };
        match self {
            Self::List(items) if !items.is_empty() => {
                items.iter().enumerate().for_each(|(index, item)| descend(&index, item));
            }
            Self::Record(fields) if !fields.is_empty() => {
                fields.iter().for_each(|(key, field)| descend(key, field));
            }
            leaf => visit(name, leaf),
        }
    }
}

#[cold]
#[inline(never)]
fn wide_as_f64(number: i128) -> f64 {
    number as f64
}

#[inline(always)]
fn is_same_number(ours: f64, theirs: f64) -> bool {
    ours == theirs || (ours.is_nan() && theirs.is_nan())
}
