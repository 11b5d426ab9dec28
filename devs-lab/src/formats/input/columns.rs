//! A payload from the named columns of a row.

use std::cell::Cell;

use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use super::split::Cells;
use crate::formats::data::{Datum, Notation, ParseError, Read};
use crate::formats::names;

/// The header as a tree: the columns `at.x` and `at.y` are the parts of `at`.
#[derive(Debug, Default)]
pub(super) struct Column {
    /// The last part of the name.
    key: String,
    /// The whole name, as the header spells it.
    name: String,
    index: Option<usize>,
    parts: Vec<Column>,
    used: Cell<bool>,
}

const DEEPEST: usize = 32;

impl Column {
    pub(super) fn add(&mut self, name: &str, key: &str, index: usize) {
        let column = key.splitn(DEEPEST, '.').fold(self, |outer, key| {
            let at = outer.parts.iter().position(|part| part.key == key).unwrap_or_else(|| {
                outer.parts.push(Self { key: key.to_owned(), ..Self::default() });
                outer.parts.len() - 1
            });
            &mut outer.parts[at]
        });
        (column.name, column.index) = (name.to_owned(), Some(index));
    }

    fn part(&self, key: &str) -> Option<&Self> {
        names::position(key, self.parts.iter().map(|part| &*part.key)).map(|at| &self.parts[at])
    }

    /// The names of the columns that no row was read from.
    pub(super) fn unused(&self) -> Vec<&str> {
        let own = self.index.filter(|_| !self.used.get()).map(|_| self.name.as_str());
        own.into_iter().chain(self.parts.iter().flat_map(Self::unused)).collect()
    }

    fn is_empty_in(&self, row: &Cells) -> bool {
        self.index.is_none_or(|index| row.get(index).is_empty())
            && self.parts.iter().all(|part| part.is_empty_in(row))
    }

    fn mark_used(&self) {
        self.used.set(true);
        self.parts.iter().for_each(Self::mark_used);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Columns<'a> {
    pub(super) column: &'a Column,
    /// The port, while `column` is the whole header.
    pub(super) port: Option<&'a str>,
    pub(super) row: &'a Cells,
    pub(super) notation: &'a Notation,
    /// Whether a field with an empty cell is left out, so that it takes its default.
    pub(super) omit_empty: bool,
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
        read(Datum::cell(self.row.get(index), self.notation, &column.name))
            .map_err(|misread| misread.within(&column.name))
    }

    fn fields<'de, V: Visitor<'de>>(
        self,
        fields: impl Iterator<Item = (&'a str, &'a Column)>,
        visitor: V,
    ) -> Read<V::Value> {
        let fields = fields.filter(|(_, column)| {
            let omitted = self.omit_empty && column.is_empty_in(self.row);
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
            column if column.unwrap_or(self.column).is_empty_in(self.row) => {
                column.unwrap_or(self.column).mark_used();
                visitor.visit_none()
            }
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Read<V::Value> {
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
        match cell.and_then(|column| Some((column, self.row.get(column.index?)))) {
            Some((_, text)) if text.starts_with('{') && !fields.contains(&"value") => {
                self.one(|cell| cell.deserialize_struct(name, fields, visitor))
            }
            Some((column, _)) if fields.len() == 1 && found.clone().next().is_none() => {
                self.fields([(fields[0], column)].into_iter(), visitor)
            }
            _ => self.fields(found, visitor),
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
        seed.deserialize(Datum::cell(key, self.source.notation, key)).map(Some)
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
