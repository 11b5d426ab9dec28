//! The values that a formula computes with.

use std::cmp::Ordering;

use devs_runtime::{Time, Value};

use super::Operator;

/// Times and integers stay exact for as long as the arithmetic allows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operand<'a> {
    None,
    Bool(bool),
    Int(i128),
    Float(f64),
    Time(Time),
    /// Also a variant, by its name.
    Text(&'a str),
    /// A list or a struct.
    Compound,
}

impl<'a> From<&'a Value> for Operand<'a> {
    #[inline]
    fn from(value: &'a Value) -> Self {
        match value {
            Value::Empty => Self::None,
            Value::Bool(flag) => Self::Bool(*flag),
            Value::Int(number) => Self::Int(*number),
            Value::Float(number) => Self::Float(*number),
            Value::Time(time) => Self::Time(*time),
            Value::Text(text) => Self::Text(text),
            Value::Record(variant) if variant.len() == 1 => Self::Text(&variant[0].0),
            _ => Self::Compound,
        }
    }
}

impl Operand<'_> {
    /// NaN stands for no value. `None` is what can be no number.
    #[inline]
    pub(crate) fn number(self) -> Option<f64> {
        match self {
            Self::None => Some(f64::NAN),
            Self::Bool(flag) => Some(u8::from(flag).into()),
            Self::Int(number) => Value::Int(number).as_f64(),
            Self::Float(number) => Some(number),
            Self::Time(time) => Some(time.as_secs_f64()),
            Self::Text(_) | Self::Compound => None,
        }
    }

    pub(crate) fn is_missing(self) -> bool {
        self == Self::None || matches!(self, Self::Float(number) if number.is_nan())
    }

    /// Whether `count` counts it.
    pub(crate) fn counts(self) -> bool {
        !self.is_missing() && self != Self::Bool(false)
    }

    /// `None` if either is no number.
    pub(crate) fn arithmetic(self, operator: Operator, other: Self) -> Option<Operand<'static>> {
        let exact = match (self, operator, other) {
            (Self::Time(a), Operator::Add, Self::Time(b)) => {
                a.checked_add(b).ok().map(Operand::Time)
            }
            (Self::Time(a), Operator::Subtract, Self::Time(b)) => Some(match a.cmp(&b) {
                Ordering::Less => Operand::Float(-(b - a).as_secs_f64()),
                _ => a.checked_sub(b).map_or(Operand::None, Operand::Time),
            }),
            (Self::Int(a), Operator::Add, Self::Int(b)) => a.checked_add(b).map(Operand::Int),
            (Self::Int(a), Operator::Subtract, Self::Int(b)) => a.checked_sub(b).map(Operand::Int),
            (Self::Int(a), Operator::Multiply, Self::Int(b)) => a.checked_mul(b).map(Operand::Int),
            _ => None,
        };
        exact.or_else(|| {
            let (left, right) = (self.number()?, other.number()?);
            Some(Operand::Float(match operator {
                Operator::Add => left + right,
                Operator::Subtract => left - right,
                Operator::Multiply => left * right,
                _ => left / right,
            }))
        })
    }

    /// `None` if either is no number. Beside a time, a number is taken to the nearest tick.
    pub(crate) fn order(self, other: Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(left), Self::Int(right)) => Some(left.cmp(&right)),
            (Self::Time(left), Self::Time(right)) => Some(left.cmp(&right)),
            (Self::Time(left), _) if let Ok(right) = Time::try_from_secs_f64(other.number()?) => {
                Some(left.cmp(&right))
            }
            (Self::Int(_) | Self::Float(_), Self::Time(_)) => {
                other.order(self).map(Ordering::reverse)
            }
            _ => self.number()?.partial_cmp(&other.number()?),
        }
    }
}

/// The part of `value` that a dotted name leads to. All of nothing is nothing.
pub(crate) fn field<'a>(value: &'a Value, name: &str) -> Option<&'a Value> {
    if name.is_empty() {
        return Some(value);
    }
    match value {
        Value::Empty => Some(value),
        Value::List(items) => {
            let (index, rest) = name.split_once('.').unwrap_or((name, ""));
            field(items.get(index.parse::<usize>().ok()?)?, rest)
        }
        // A key may have dots of its own.
        Value::Record(fields) => {
            fields.iter().find_map(|(key, inner)| match name.strip_prefix(key)? {
                "" => Some(inner),
                rest => field(inner, rest.strip_prefix('.')?),
            })
        }
        _ => None,
    }
}
