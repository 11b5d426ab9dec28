//! The keys of a TOML document, each with its line.

use std::fmt::Display;

use devs_runtime::Value;
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Entry;
use crate::error::{Error, Result};
use crate::formats::data::{Datum, Notation, Written, literal};
use crate::formats::input::Lines;
use crate::formats::names::{self, quoted};

pub(super) struct TomlSource {
    pub(super) lines: Lines,
    /// The offset at which each line starts.
    pub(super) starts: Vec<usize>,
}

impl TomlSource {
    pub(super) fn line(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset).min(self.starts.len() - 1).max(1)
    }

    pub(super) fn place(&self, offset: usize) -> String {
        self.lines.place(self.line(offset) as u64)
    }

    pub(super) fn keys<'a>(&'a self, table: &'a DeTable<'a>) -> Vec<Key<'a>> {
        let keys = table.iter().map(|(name, value)| Key {
            source: self,
            name: name.get_ref(),
            offset: name.span().start,
            value,
        });
        keys.collect()
    }
}

/// A key of the document, with its value.
pub(super) struct Key<'a> {
    source: &'a TomlSource,
    pub(super) name: &'a str,
    offset: usize,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Key<'a> {
    /// Which of the blank-separated names this is.
    pub(super) fn among(&self, known: &'static str) -> Result<&'static str> {
        let known = known.split_whitespace();
        let found = known.clone().find(|name| names::same(name, self.name));
        found.ok_or_else(|| self.entry(()).refuse(names::unknown("key", self.name, known)))
    }

    pub(super) fn value(&self) -> Value {
        literal::from_toml(self.value.get_ref())
    }

    pub(super) fn read<T: DeserializeOwned>(&self) -> Result<T> {
        T::deserialize(Datum::value(&self.value(), &Notation::point())).map_err(|e| self.refuse(e))
    }

    pub(super) fn such<T: DeserializeOwned>(
        &self,
        holds: impl Fn(&T) -> bool,
        rule: &str,
    ) -> Result<T> {
        Some(self.read()?)
            .filter(holds)
            .ok_or_else(|| self.refuse(format_args!("it must be {rule}")))
    }

    /// With all the digits that it was written with.
    pub(super) fn number_text(&self) -> String {
        match self.value.get_ref() {
            DeValue::Float(number) => number.as_str().to_owned(),
            _ => Notation::point()
                .plain(Written::text(&literal::text(&self.value()), ""))
                .into_owned(),
        }
    }

    pub(super) fn count(&self) -> Result<u32> {
        self.such(|&count| count > 0, "at least 1")
    }

    /// A single value is a list of one.
    pub(super) fn list(&self) -> Vec<String> {
        match self.value() {
            Value::List(items) => items.iter().map(literal::text).collect(),
            single => vec![literal::text(&single)],
        }
    }

    /// Each item of the list, as a name.
    pub(super) fn entries(&self) -> Vec<Entry<()>> {
        self.list().iter().map(|name| self.entry_of(name, ())).collect()
    }

    pub(super) fn table(&self) -> Result<Vec<Key<'a>>> {
        match self.value.get_ref() {
            DeValue::Table(table) => Ok(self.source.keys(table)),
            _ => Err(self.refuse(format_args!("it must be a table, under [{}]", self.name))),
        }
    }

    pub(super) fn entry<T>(&self, value: T) -> Entry<T> {
        self.entry_of(self.name, value)
    }

    pub(super) fn entry_of<T>(&self, name: &str, value: T) -> Entry<T> {
        Entry { name: name.to_owned(), value, place: self.source.place(self.offset) }
    }

    pub(super) fn refuse(&self, cause: impl Display) -> Error {
        self.entry(()).refuse(format_args!("{}: {cause}", quoted(self.name)))
    }
}
