//! One cell, or one value, as whatever type is asked of it.

use std::borrow::Cow;

use devs_runtime::{Time, Value};
use serde::de::{Deserializer, Visitor};

use super::parts::{DatumFields, DatumItems};
use super::{DatumVariant, Notation, OptionSource, ParseError, Read, TIME, Written, literal};
use crate::formats::names;

#[derive(Clone, Copy)]
pub(crate) struct Datum<'a> {
    content: Content<'a>,
    notation: &'a Notation,
    column: &'a str,
}

/// What a file tells of a cell besides its text.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum CellKind {
    #[default]
    Bare,
    /// Text, even if it is empty, `NA` or `null`.
    Quoted,
    /// A number of JSON or of a sheet, as Rust writes it.
    Number,
    /// JSON's `null`, with no text.
    Null,
}

#[derive(Clone, Copy)]
enum Content<'a> {
    Cell(&'a str, CellKind),
    Value(&'a Value),
}

impl<'a> Datum<'a> {
    pub(crate) fn cell(text: &'a str, notation: &'a Notation, column: &'a str) -> Self {
        Self::of_kind(text, CellKind::Bare, notation, column)
    }

    pub(crate) fn of_kind(
        text: &'a str,
        kind: CellKind,
        notation: &'a Notation,
        column: &'a str,
    ) -> Self {
        let content = if kind == CellKind::Null {
            Content::Value(&Value::Empty)
        } else {
            Content::Cell(text, kind)
        };
        Self { content, notation, column }
    }

    /// A part of this one's value.
    pub(crate) fn part<'b>(self, value: &'b Value) -> Datum<'b>
    where
        'a: 'b,
    {
        Datum { content: Content::Value(value), ..self }
    }

    pub(super) fn key<'b>(self, name: &'b str) -> Datum<'b>
    where
        'a: 'b,
    {
        Datum::cell(name, self.notation, "")
    }

    /// Gives `read` the text, to read as a number or a time.
    fn written<T>(self, read: impl FnOnce(&Notation, Written<'_>) -> Read<T>) -> Read<T> {
        let is_plain = match self.content {
            Content::Cell(_, kind) => kind == CellKind::Number,
            Content::Value(value) => !matches!(value, Value::Text(_)),
        };
        read(self.notation, Written { text: &self.text(), column: self.column, is_plain })
    }

    /// `notation` reads the numbers that `value` holds as text.
    pub(crate) fn value(value: &'a Value, notation: &'a Notation) -> Self {
        Self { content: Content::Value(value), notation, column: "" }
    }

    fn text(self) -> Cow<'a, str> {
        match self.content {
            Content::Cell(text, _) => text.into(),
            Content::Value(Value::Text(text)) => text.into(),
            Content::Value(value) => literal::text(value).into(),
        }
    }

    /// Reads on with text that holds a list or a record parsed.
    fn parsed<T>(self, read: impl FnOnce(&Value) -> Read<T>) -> Read<T> {
        match self.content {
            Content::Value(value) if !matches!(value, Value::Text(_)) => read(value),
            _ => match self.text() {
                text if literal::is_compound(&text) => read(&literal::compound(&text)?),
                text => read(&Value::Text(text.into())),
            },
        }
    }

    fn integer<T: TryFrom<i128>>(self, name: &str) -> Read<T> {
        let number = match self.content {
            Content::Value(&Value::Int(number)) if self.notation.times.units.is_empty() => number,
            _ => self.written(Notation::integer)?,
        };
        T::try_from(number).map_err(|_| match number {
            ..0 if name.starts_with('u') => ParseError::new(format_args!("{number} is negative")),
            _ => ParseError::new(format_args!("{number} does not fit in a {name}")),
        })
    }

    fn float(self) -> Read<f64> {
        match self.content {
            Content::Value(&Value::Float(number)) if self.notation.times.units.is_empty() => {
                Ok(number)
            }
            _ => self.written(Notation::float),
        }
    }

    fn items<'de, V: Visitor<'de>>(self, length: Option<usize>, visitor: V) -> Read<V::Value> {
        self.parsed(|value| match value {
            Value::List(items) if length.is_none_or(|length| length == items.len()) => {
                visitor.visit_seq(DatumItems { items: items.iter(), whole: self })
            }
            _ => Err(ParseError::expected(
                &length.map_or("a list such as [1, 2]".into(), |n| format!("a list of {n} items")),
                &literal::text(value),
            )),
        })
    }
}

macro_rules! integers {
    ($($method:ident $visit:ident $Type:ident,)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
            visitor.$visit(self.integer::<$Type>(stringify!($Type))?)
        }
    )*};
}

impl<'de> Deserializer<'de> for Datum<'_> {
    type Error = ParseError;

    integers! {
        deserialize_i8 visit_i8 i8, deserialize_i16 visit_i16 i16, deserialize_i32 visit_i32 i32,
        deserialize_i64 visit_i64 i64, deserialize_i128 visit_i128 i128,
        deserialize_u8 visit_u8 u8, deserialize_u16 visit_u16 u16, deserialize_u32 visit_u32 u32,
        deserialize_u64 visit_u64 u64,
    }

    fn deserialize_u128<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        // The other integers pass through an `i128`, which holds only half of these.
        let large = self.text().parse().ok().filter(|&number| i128::try_from(number).is_err());
        visitor.visit_u128(large.map_or_else(|| self.integer("u128"), Ok)?)
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        let value = match self.content {
            Content::Value(value) => value,
            Content::Cell("", CellKind::Bare) => &Value::Empty,
            Content::Cell(text, CellKind::Number) => &literal::number(text),
            Content::Cell(text, _) if literal::is_compound(text) => &literal::compound(text)?,
            Content::Cell(text, _) => &match (literal::guess(text), self.float()) {
                (Value::Text(_) | Value::Float(_), Ok(number))
                    if !number.is_nan() && !text.ends_with('%') =>
                {
                    Value::Float(number)
                }
                (Value::Empty, _) => Value::Text(String::new()),
                (guess, _) => guess,
            },
        };
        match value {
            &Value::Bool(flag) => visitor.visit_bool(flag),
            &Value::Int(number) => match (u64::try_from(number), i64::try_from(number)) {
                (Ok(narrow), _) => visitor.visit_u64(narrow),
                (_, Ok(narrow)) => visitor.visit_i64(narrow),
                _ => visitor.visit_i128(number),
            },
            &Value::Float(number) => visitor.visit_f64(number),
            Value::Time(_) | Value::Text(_) => visitor.visit_str(&value.to_string()),
            Value::List(items) => {
                visitor.visit_seq(DatumItems { items: items.iter(), whole: self })
            }
            Value::Record(fields) => {
                visitor.visit_map(DatumFields { fields, known: None, whole: self })
            }
            _ => visitor.visit_unit(),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        let text = self.text();
        let is_in = |words: [&str; 4]| words.iter().any(|w| w.eq_ignore_ascii_case(text.trim()));
        match (is_in(["true", "yes", "on", "1"]), is_in(["false", "no", "off", "0"])) {
            (false, false) => Err(ParseError::expected("`true` or `false`", &text)),
            (flag, _) => visitor.visit_bool(flag),
        }
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        let number = self.float()?;
        if number.is_finite() && (number as f32).is_infinite() {
            return Err(ParseError::new(format_args!("{number:e} does not fit in an f32")));
        }
        visitor.visit_f32(number as f32)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_f64(self.float()?)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_str(&self.text())
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        match self.content {
            Content::Value(Value::Empty) | Content::Cell("" | "NA" | "null", CellKind::Bare) => {
                visitor.visit_none()
            }
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Read<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &str, visitor: V) -> Read<V::Value> {
        if name == TIME {
            let time = match self.content {
                // So JSON has it.
                Content::Value(Value::Empty) if self.notation.source != OptionSource::None => {
                    Time::NEVER
                }
                _ => self.written(Notation::time)?,
            };
            visitor.visit_str(&time.to_string())
        } else {
            visitor.visit_newtype_struct(self)
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        self.items(None, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Read<V::Value> {
        self.items(Some(length), visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        length: usize,
        visitor: V,
    ) -> Read<V::Value> {
        self.items(Some(length), visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        known: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        self.parsed(|value| match value {
            Value::Record(fields) => {
                visitor.visit_map(DatumFields { fields, known: Some(known), whole: self })
            }
            _ => Err(ParseError::expected(
                &format!("a table with {}", names::list(known.iter().copied())),
                &literal::text(value),
            )),
        })
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        self.parsed(|value| self.part(value).deserialize_any(visitor))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        known: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        self.parsed(|value| {
            let (name, data) = match value {
                Value::Record(fields) if fields.len() == 1 => (fields[0].0.clone(), &fields[0].1),
                other => (literal::text(other), &Value::Empty),
            };
            let name = names::position(&name, known.iter().copied()).map_or(&*name, |at| known[at]);
            visitor.visit_enum(DatumVariant { name, data: self.part(data) })
        })
    }

    serde::forward_to_deserialize_any!(bytes byte_buf);
}
