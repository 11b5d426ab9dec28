//! The user's parameter struct as data, which flags and plans change by name.

use devs_runtime::Value;
use serde::de::DeserializeOwned;

use super::notation::ungrouped;
use super::{Datum, DecimalMark, Notation, literal};
use crate::error::{Error, Result};
use crate::formats::names;

#[derive(Clone, Debug)]
pub(crate) struct Parameters(pub(crate) Value);

impl Parameters {
    /// Each parameter with its value. The fields of an inner struct have dotted names.
    pub(crate) fn list(&self) -> Vec<(String, &Value)> {
        fn add<'a>(all: &mut Vec<(String, &'a Value)>, name: String, value: &'a Value) {
            match value {
                Value::Record(fields) if !fields.is_empty() => {
                    for (key, field) in fields {
                        let dot = if name.is_empty() { "" } else { "." };
                        add(all, format!("{name}{dot}{key}"), field);
                    }
                }
                _ if name.is_empty() => {}
                _ => all.push((name, value)),
            }
        }
        let mut all = Vec::new();
        add(&mut all, String::new(), &self.0);
        all
    }

    /// A value as `--set` takes it.
    pub(crate) fn shown(value: &Value) -> String {
        if *value == Value::Empty { "null".into() } else { literal::text(value) }
    }

    /// The parameter that `name` loosely spells: its own name, and its value.
    pub(crate) fn find(&self, name: &str) -> Option<(String, &Value)> {
        let (mut own, mut value) = (Vec::new(), &self.0);
        for key in name.split('.') {
            let index = index(value, key)?;
            value = match value {
                Value::Record(fields) => {
                    own.push(fields[index].0.clone());
                    &fields[index].1
                }
                Value::List(items) => {
                    own.push(index.to_string());
                    &items[index]
                }
                _ => return None,
            };
        }
        Some((own.join("."), value))
    }

    /// Says that `name` is none of the parameters, nor one of the `others`.
    pub(crate) fn unknown(&self, name: &str, others: &[&str]) -> Error {
        let list = self.list();
        let known = list.iter().map(|(name, _)| name.as_str()).chain(others.iter().copied());
        Error::input(names::unknown("parameter", name, known))
    }

    /// Whether `text` suits the parameter's type shows only when the struct is [`read`](Self::read).
    pub(crate) fn set(&mut self, name: &str, text: &str) -> Result<()> {
        let slot = name.split('.').try_fold(&mut self.0, |value, key| {
            let index = index(value, key)?;
            match value {
                Value::Record(fields) => Some(&mut fields[index].1),
                Value::List(items) => Some(&mut items[index]),
                _ => None,
            }
        });
        let Some(slot) = slot else { return Err(self.unknown(name, &[])) };
        // The old value hints at the type, which a flattened or untagged field never asks for.
        *slot = match (&*slot, text.parse()) {
            (_, _) if text.is_empty() && !matches!(slot, Value::Text(_)) => Value::Empty,
            (Value::Time(_), _) if text == "null" => Value::Empty,
            (Value::Text(_) | Value::Time(_), _) if !text.is_empty() => Value::Text(text.into()),
            (Value::Float(_), Ok(number)) if f64::is_finite(number) => Value::Float(number),
            (Value::List(_) | Value::Record(_), _) if literal::is_compound(text) => {
                literal::compound(text).map_err(|misread| refuse(misread.within(name)))?
            }
            _ if text == "null" => Value::Empty,
            _ => literal::guess(text),
        };
        Ok(())
    }

    /// As [`set`](Self::set), but a table for an inner struct changes only the fields that it has.
    pub(crate) fn assign(&mut self, name: &str, text: &str) -> Result<()> {
        match literal::compound(text) {
            Ok(Value::Record(fields)) if !fields.is_empty() && self.has_all(name, &fields) => {
                fields.iter().try_for_each(|(key, field)| {
                    self.assign(&format!("{name}.{key}"), &literal::text(field))
                })
            }
            _ => self.set(name, text),
        }
    }

    /// As [`assign`](Self::assign), for each of some values.
    pub(crate) fn with(mut self, values: &[(String, Value)]) -> Result<Self> {
        values.iter().try_for_each(|(name, value)| self.assign(name, &literal::text(value)))?;
        Ok(self)
    }

    /// What else `text` may stand for, if a parameter does not take it as it is: `NA` for no value,
    /// and `1,200` for 1200 if the `decimal` mark is said to be a point.
    pub(crate) fn other_reading(text: &str, decimal: Option<DecimalMark>) -> Option<String> {
        if matches!(text, "NA" | "null") { Some(String::new()) } else { ungrouped(text, decimal) }
    }

    fn has_all(&self, name: &str, fields: &[(String, Value)]) -> bool {
        fields.iter().all(|(key, _)| self.find(&format!("{name}.{key}")).is_some())
    }

    pub(crate) fn read<P: DeserializeOwned>(&self) -> Result<P> {
        P::deserialize(Datum::value(&self.0, &Notation::point())).map_err(refuse)
    }
}

fn refuse(misread: super::ParseError) -> Error {
    Error::input(format_args!("parameter {misread}"))
}

fn index(value: &Value, key: &str) -> Option<usize> {
    match value {
        Value::Record(fields) => names::position(key, fields.iter().map(|(name, _)| name.as_str())),
        Value::List(items) => key.parse().ok().filter(|&index| index < items.len()),
        _ => None,
    }
}
