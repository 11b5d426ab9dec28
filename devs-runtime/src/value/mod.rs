//! Values whose type is known only at run time.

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
