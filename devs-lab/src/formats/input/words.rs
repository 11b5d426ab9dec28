//! A payload from a row without a header: its fields in their order of declaration.

use std::cell::Cell;

use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use super::reading::RowReading;
use crate::formats::data::{Datum, ParseError, Read, literal};

#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    pub(super) row: RowReading<'a>,
    /// The first cell that has not been read.
    pub(super) next: &'a Cell<usize>,
    /// The field being read, for messages.
    pub(super) field: &'a str,
    /// How many values this one lies within. A recursive type would go on for as long as the row.
    pub(super) depth: usize,
}

const DEEPEST: usize = 64;

impl Words<'_> {
    fn is_spent(self) -> bool {
        self.next.get() >= self.row.cells.len()
    }

    fn is_compound(self) -> bool {
        literal::is_compound(self.row.cells.get(self.next.get()))
    }

    fn one<T>(self, read: impl FnOnce(Datum<'_>) -> Read<T>) -> Read<T> {
        if self.is_spent() {
            return Err(de::Error::missing_field("value"));
        }
        let index = self.next.replace(self.next.get() + 1);
        read(self.row.datum(index, self.field)).map_err(|error| error.within(self.field))
    }

    fn deeper(self) -> Read<Self> {
        if self.depth == DEEPEST {
            return Err(ParseError::new(format_args!("the limit is {DEEPEST} levels of nesting")));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }
}

impl<'de> Deserializer<'de> for Words<'_> {
    type Error = ParseError;

    super::plain_values_from_one_cell!();
    super::from_one_cell!(deserialize_any() deserialize_map() deserialize_ignored_any());

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        if self.is_spent() {
            visitor.visit_none()
        } else if matches!(self.row.cells.get(self.next.get()), "" | "NA" | "null") {
            self.one(|cell| cell.deserialize_option(visitor))
        } else {
            visitor.visit_some(self.deeper()?)
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        if self.is_compound() {
            return self.one(|cell| cell.deserialize_seq(visitor));
        }
        visitor.visit_seq(WordItems { words: self.deeper()?, left: self.row.cells.len() })
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Read<V::Value> {
        if self.is_compound() {
            return self.one(|cell| cell.deserialize_tuple(length, visitor));
        }
        visitor.visit_seq(WordItems { words: self.deeper()?, left: length })
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        visitor.visit_map(WordFields { words: self.deeper()?, fields })
    }
}

struct WordItems<'a> {
    words: Words<'a>,
    left: usize,
}

impl<'de> de::SeqAccess<'de> for WordItems<'_> {
    type Error = ParseError;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<Option<S::Value>> {
        if self.left == 0 || self.words.is_spent() {
            return Ok(None);
        }
        self.left -= 1;
        seed.deserialize(self.words).map(Some)
    }
}

struct WordFields<'a> {
    words: Words<'a>,
    fields: &'static [&'static str],
}

impl<'de> de::MapAccess<'de> for WordFields<'_> {
    type Error = ParseError;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<Option<S::Value>> {
        let Words { row, next, .. } = self.words;
        while row.omits_empty
            && row.is_empty(next.get())
            && !self.words.is_spent()
            && self.fields.split_off_first().is_some()
        {
            next.update(|next| next + 1);
        }
        let next = self.fields.split_off_first().filter(|_| !self.words.is_spent());
        let Some(field) = next else { return Ok(None) };
        self.words.field = field;
        seed.deserialize(Datum::cell(field, self.words.row.notation, "")).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<S::Value> {
        seed.deserialize(self.words)
    }
}
