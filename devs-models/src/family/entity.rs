//! The questions that a family asks.

use std::fmt::Debug;
use std::ops::RangeInclusive;

/// The options at one point of a family.
pub(super) enum Options {
    Named(Vec<String>),
    Counts(RangeInclusive<usize>),
}

impl Options {
    /// The position of the last.
    pub(super) fn last(&self) -> usize {
        match self {
            Self::Named(names) => names.len() - 1,
            Self::Counts(counts) => counts.end() - counts.start(),
        }
    }

    pub(super) fn name(&self, position: usize) -> String {
        match self {
            Self::Named(names) => names[position].clone(),
            Self::Counts(counts) => (counts.start() + position).to_string(),
        }
    }

    pub(super) fn find(&self, answer: &str) -> Result<usize, String> {
        match self {
            Self::Named(names) => {
                let exact = names.iter().position(|name| name == answer);
                let found =
                    exact.or(names.iter().position(|name| name.eq_ignore_ascii_case(answer)));
                found.ok_or_else(|| format!("one of {}", names.join(", ")))
            }
            Self::Counts(counts) => match answer.parse() {
                Ok(count) if counts.contains(&count) => Ok(count - counts.start()),
                _ => Err(format!("from {} to {}", counts.start(), counts.end())),
            },
        }
    }
}

/// A part of a family that is being pruned. See the [module](super).
pub struct Entity<'a> {
    /// This entity's path, with a dot after it unless it is the root.
    prefix: String,
    answer: &'a mut dyn FnMut(String, Options) -> usize,
    broken: Option<String>,
}

impl<'a> Entity<'a> {
    /// Builds a member of `family`, and gives the first constraint that it breaks.
    pub(super) fn build<M>(
        family: impl FnOnce(&mut Entity<'_>) -> M,
        answer: &'a mut dyn FnMut(String, Options) -> usize,
    ) -> (M, Option<String>) {
        let mut root = Self { prefix: String::new(), answer, broken: None };
        (family(&mut root), root.broken)
    }

    /// A named part, whose own choices are written `name.choice`.
    pub fn aspect<T>(&mut self, name: &str, part: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.prefix.len();
        self.prefix.extend([name, "."]);
        let built = part(self);
        self.prefix.truncate(outer);
        built
    }

    /// One of `kinds`, by default the first. A pruning names it by its `Debug` text, in any letter
    /// case and without spaces or quotes, so a unit variant of an enum serves best.
    ///
    /// # Panics
    /// If there is no kind.
    #[track_caller]
    pub fn specialisation<K: Debug>(
        &mut self,
        name: &str,
        kinds: impl IntoIterator<Item = K>,
    ) -> K {
        let mut kinds: Vec<_> = kinds.into_iter().collect();
        assert!(!kinds.is_empty(), "the specialisation `{name}` has no kind");
        let names = kinds.iter().map(|kind| format!("{kind:?}").replace([' ', '"', ',', ';'], ""));
        let position =
            (self.answer)(format!("{}{name}", self.prefix), Options::Named(names.collect()));
        kinds.swap_remove(position)
    }

    /// A number of parts within `counts`, by default the least. Their own choices are written
    /// `name[0].choice`, or for all of them `name[*].choice`.
    ///
    /// # Panics
    /// If `counts` is empty.
    #[track_caller]
    pub fn multiplicity<T>(
        &mut self,
        name: &str,
        counts: RangeInclusive<usize>,
        mut part: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        assert!(!counts.is_empty(), "the multiplicity `{name}` allows no count");
        let least = *counts.start();
        let count =
            least + (self.answer)(format!("{}{name}", self.prefix), Options::Counts(counts));
        (0..count).map(|index| self.aspect(&format!("{name}[{index}]"), &mut part)).collect()
    }

    /// Leaves this member out of the family unless `holds`. `rule` says what must hold.
    pub fn require(&mut self, holds: bool, rule: &str) {
        if !holds {
            self.broken.get_or_insert_with(|| rule.to_owned());
        }
    }
}

impl Debug for Entity<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Entity").field(&self.prefix.trim_end_matches('.')).finish()
    }
}
