//! A header as a tree: the columns `at.x` and `at.y` are the parts of `at`.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

use crate::formats::data::Notation;
use crate::formats::names::{self, quoted};

#[derive(Debug, Default)]
pub(super) struct Column {
    /// The last part of the name.
    pub(super) key: String,
    /// The place of each part, by what the spellings of its key have in common.
    places: BTreeMap<String, usize>,
    /// The whole name, as the header spells it.
    pub(super) name: String,
    /// Those of further columns with this key, as `weight (lb)` is after `weight (kg)`.
    pub(super) rivals: Vec<String>,
    pub(super) index: Option<usize>,
    pub(super) parts: Vec<Column>,
    pub(super) used: Cell<bool>,
    /// The fields of each struct that was read from its parts.
    structs: RefCell<Vec<&'static [&'static str]>>,
}

const DEEPEST: usize = 32;

impl Column {
    pub(super) fn add(&mut self, name: &str, key: &str, index: usize) {
        let column = key.splitn(DEEPEST, '.').fold(self, |outer, key| {
            let at = *outer.places.entry(names::key(key)).or_insert_with(|| {
                outer.parts.push(Self { key: key.to_owned(), ..Self::default() });
                outer.parts.len() - 1
            });
            &mut outer.parts[at]
        });
        match column.index {
            Some(_) => column.rivals.push(name.to_owned()),
            None => (column.name, column.index) = (name.to_owned(), Some(index)),
        }
    }

    pub(super) fn part(&self, key: &str) -> Option<&Self> {
        let exact = self.parts.iter().find(|part| part.key == key);
        let loose = || match key.bytes().all(|byte| byte.is_ascii_lowercase()) {
            true => self.places.get(key),
            false => self.places.get(&names::key(key)),
        };
        exact.or_else(|| loose().map(|&at| &self.parts[at]))
    }

    /// The names of the columns that no row was read from.
    pub(super) fn unused(&self) -> Vec<&str> {
        let own =
            self.index.iter().map(|_| &self.name).chain(&self.rivals).filter(|_| !self.used.get());
        own.map(String::as_str).chain(self.parts.iter().flat_map(Self::unused)).collect()
    }

    /// Whether the index of this column, and that of each of its parts, is as asked.
    pub(super) fn all(&self, holds: &dyn Fn(usize) -> bool) -> bool {
        self.rivals.is_empty()
            && self.index.is_none_or(holds)
            && self.parts.iter().all(|part| part.all(holds))
    }

    pub(super) fn mark_used(&self) {
        self.used.set(true);
        self.parts.iter().for_each(Self::mark_used);
    }

    /// Counts the column with this index as read.
    pub(super) fn mark_read(&self, index: usize) {
        self.used.update(|used| used || self.index == Some(index));
        self.parts.iter().for_each(|part| part.mark_read(index));
    }

    /// Remembers that a struct with these fields was read from the parts.
    pub(super) fn mark_struct(&self, fields: &'static [&'static str]) {
        let mut structs = self.structs.borrow_mut();
        if !structs.iter().any(|known| std::ptr::eq(*known, fields)) {
            structs.push(fields);
        }
    }

    /// Says which fields took their default for want of a column, though one with a like name is unread.
    pub(super) fn missed(&self, notation: &Notation) -> BTreeSet<String> {
        let (structs, unused) = (self.structs.borrow(), self.unused());
        let is_missed = |field: &&&str| {
            self.part(field).or_else(|| self.part("value")?.part(field)).is_none()
                && names::nearest(field, unused.iter().copied()).is_some()
        };
        let own = structs.iter().copied().flatten().filter(is_missed);
        own.map(|field| self.lacks(field, notation))
            .chain(self.parts.iter().flat_map(|part| part.missed(notation)))
            .collect()
    }

    /// Says that no column is the `field`, and which may be meant.
    pub(super) fn lacks(&self, field: &str, notation: &Notation) -> String {
        let remedy = notation.remedy(&format!("say which, as in `{field}=NAME`,"), "column");
        match names::nearest(field, self.unused().into_iter()) {
            Some(near) => format!(
                "no column is `{field}`; is it {}?{}",
                quoted(near),
                remedy.replacen("; say", " Say", 1)
            ),
            None => format!("the header has no column `{field}`{remedy}"),
        }
    }
}

/// Says that two columns have one key.
pub(super) fn rivals([first, second]: [&str; 2], key: &str, notation: &Notation) -> String {
    let remedy = notation
        .remedy(&format!("choose one, as in {},", quoted(&format!("{key}={first}"))), "column");
    format!("both {} and {} may be {}{remedy}", quoted(first), quoted(second), quoted(key))
}
