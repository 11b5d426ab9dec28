//! A payload from the named columns of a row.

use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use super::column::{Column, rivals};
use super::reading::RowReading;
use crate::formats::data::{Datum, ParseError, Read, literal};
use crate::formats::names;

#[derive(Clone, Copy)]
pub(super) struct Columns<'a> {
    pub(super) column: &'a Column,
    /// The port, while `column` is the whole header.
    pub(super) port: Option<&'a str>,
    pub(super) row: RowReading<'a>,
}

impl<'a> Columns<'a> {
    fn within(self, column: &'a Column) -> Self {
        Self { column, port: None, ..self }
    }

    /// The column that holds the payload as a whole.
    fn whole(self) -> Option<&'a Column> {
        let Some(port) = self.port else { return Some(self.column) };
        let only = self.column.parts.first().filter(|_| self.column.parts.len() == 1);
        self.column.part("value").or_else(|| self.column.part(port)).or(only)
    }

    fn field(self, key: &str) -> Option<&'a Column> {
        let port = self.port;
        self.column
            .part(key)
            .or_else(|| self.column.part("value").filter(|_| port.is_some())?.part(key))
    }

    fn one<T>(self, read: impl FnOnce(Datum<'_>) -> Read<T>) -> Read<T> {
        let found = self.whole().and_then(|column| Some((column, column.index?)));
        let (column, index) =
            found.ok_or_else(|| <ParseError as de::Error>::missing_field("value"))?;
        column.used.set(true);
        if let Some(rival) = column.rivals.first() {
            return Err(ParseError::new(rivals(
                [&column.name, rival],
                &column.key,
                self.row.notation,
            )));
        }
        read(self.row.datum(index, &column.name)).map_err(|misread| misread.within(&column.name))
    }

    /// The cell that holds the whole payload as an object of JSON, if one does.
    fn object(self) -> Option<&'a str> {
        let column = if self.port.is_some() { self.column.part("value")? } else { self.column };
        Some(self.row.cells.get(column.index?)).filter(|text| text.starts_with('{'))
    }

    /// Reads that cell. One that `run` wrote for want of columns has their dotted names as keys.
    fn nested<T>(self, read: impl FnOnce(Datum<'_>) -> Read<T>) -> Read<T> {
        let spread = self
            .object()
            .filter(|_| self.port.is_some())
            .and_then(|text| literal::compound(text).ok());
        match spread.as_ref().and_then(literal::unflatten) {
            Some(whole) => self.one(|cell| read(cell.part(&whole))),
            None => self.one(read),
        }
    }

    fn fields<'de, V: Visitor<'de>>(
        self,
        fields: impl Iterator<Item = (&'a str, &'a Column)>,
        visitor: V,
    ) -> Read<V::Value> {
        let fields = fields.filter(|(_, column)| {
            let omitted = self.row.omits_empty && column.all(&|index| self.row.is_empty(index));
            if omitted {
                column.mark_used();
            }
            !omitted
        });
        visitor.visit_map(Parts { source: self, parts: fields, current: self.column })
    }
}

impl<'de> Deserializer<'de> for Columns<'_> {
    type Error = ParseError;

    super::plain_values_from_one_cell!();
    super::from_one_cell!(deserialize_seq());

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        match self.whole() {
            Some(column) if column.index.is_some() => {
                self.one(|cell| cell.deserialize_any(visitor))
            }
            _ => self.deserialize_map(visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        match self.whole() {
            Some(column) if column.parts.is_empty() && self.port.is_none() => {
                self.one(|cell| cell.deserialize_option(visitor))
            }
            column if column.unwrap_or(self.column).all(&|index| self.row.is_none(index)) => {
                column.unwrap_or(self.column).mark_used();
                visitor.visit_none()
            }
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Read<V::Value> {
        if self.object().is_some()
            && self.port.is_some()
            && self.field("0").is_none_or(|first| first.all(&|index| self.row.is_empty(index)))
        {
            return self.nested(|cell| cell.deserialize_tuple(length, visitor));
        }
        let numbered: Option<Vec<_>> = (0..length).map(|at| self.field(&at.to_string())).collect();
        let in_order =
            || Some(self.column.parts.iter().collect()).filter(|all: &Vec<_>| all.len() == length);
        match numbered.or_else(in_order) {
            Some(items) => {
                let parts = items.into_iter().map(|column| ("", column));
                visitor.visit_seq(Parts { source: self, parts, current: self.column })
            }
            None => self.one(|cell| cell.deserialize_tuple(length, visitor)),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        let is_lone_value = |column: &Column| names::same(&column.key, "value");
        match &self.column.parts[..] {
            [] => self.one(|cell| cell.deserialize_map(visitor)),
            _ if self.object().is_some() => self.one(|cell| cell.deserialize_map(visitor)),
            [only] if is_lone_value(only) => self.within(only).deserialize_map(visitor),
            parts => self.fields(parts.iter().map(|part| (&*part.key, part)), visitor),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        let found = fields.iter().filter_map(|&key| Some((key, self.field(key)?)));
        let cell = match self.port {
            Some(_) => self.column.part("value"),
            None => Some(self.column),
        };
        let is_blank = |(key, column): (&str, &Column)| {
            key == "value" || column.all(&|index| self.row.is_empty(index))
        };
        let is_whole =
            || !fields.contains(&"value") || (fields.len() > 1 && found.clone().all(is_blank));
        match cell.filter(|column| column.index.is_some()) {
            Some(_) if self.object().is_some() && is_whole() => {
                self.nested(|cell| cell.deserialize_struct(name, fields, visitor))
            }
            Some(column) if fields.len() == 1 && found.clone().next().is_none() => {
                self.fields([(fields[0], column)].into_iter(), visitor)
            }
            _ => {
                self.column.mark_struct(fields);
                self.fields(found, visitor)
            }
        }
    }
}

struct Parts<'a, I> {
    source: Columns<'a>,
    parts: I,
    current: &'a Column,
}

impl<'de, 'a, I: Iterator<Item = (&'a str, &'a Column)>> de::MapAccess<'de> for Parts<'a, I> {
    type Error = ParseError;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<Option<S::Value>> {
        let Some((key, column)) = self.parts.next() else { return Ok(None) };
        self.current = column;
        seed.deserialize(Datum::cell(key, self.source.row.notation, "")).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<S::Value> {
        seed.deserialize(self.source.within(self.current))
    }
}

impl<'de, 'a, I: Iterator<Item = (&'a str, &'a Column)>> de::SeqAccess<'de> for Parts<'a, I> {
    type Error = ParseError;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<Option<S::Value>> {
        self.parts.next().map(|(_, item)| seed.deserialize(self.source.within(item))).transpose()
    }
}
