//! Paths with wildcards.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

use crate::inspect::Part;
use crate::{Path, Segment};

/// The longest pattern, in bytes.
const MAX_LEN: usize = 65_536;

/// A path in which an index may be `*`, as `store.clerks[*]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern(pub(super) Vec<Level>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Level {
    pub(super) name: String,
    pub(super) index: IndexPattern,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum IndexPattern {
    None,
    Any,
    One(usize),
}

/// A pattern that cannot be read, or that matches nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PatternError(pub(super) String);

impl fmt::Display for PatternError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl core::error::Error for PatternError {}

impl Level {
    pub(super) fn admits(&self, segment: Segment) -> bool {
        self.name == segment.name
            && !matches!(self.index, IndexPattern::One(index) if segment.index != Some(index))
    }
}

impl Pattern {
    /// Whether `path` is one that this matches, or lies below one. A collection's bare name covers
    /// all its members.
    #[must_use]
    pub fn covers(&self, path: &Path) -> bool {
        let segments = path.segments();
        segments.len() >= self.0.len()
            && self.0.iter().zip(segments).all(|(level, segment)| level.admits(*segment))
    }

    /// Visits the parts of `top` that this matches, by rising indices.
    pub fn visit<'a>(&self, top: Part<'a>, mut visit: impl FnMut(&Path, Part<'a>)) {
        descend(&self.0, top, &mut Path::default(), &mut visit);
    }
}

fn descend<'a>(
    levels: &[Level],
    part: Part<'a>,
    path: &mut Path,
    visit: &mut impl FnMut(&Path, Part<'a>),
) {
    let Some((level, below)) = levels.split_first() else { return visit(path, part) };
    let Some(component) = part.components().find(|component| component.name() == level.name) else {
        return;
    };
    let mut enter = |(segment, member)| {
        path.0.push(segment);
        descend(below, member, path, visit);
        path.0.pop();
    };
    let index = match level.index {
        IndexPattern::Any if component.is_collection() => {
            return component.members().for_each(enter);
        }
        IndexPattern::Any => return,
        IndexPattern::One(index) => Some(index),
        IndexPattern::None => None,
    };
    if let Some(member) = component.member(index) {
        enter((Segment::new(component.name(), index), member));
    }
}

impl FromStr for Pattern {
    type Err = PatternError;

    fn from_str(text: &str) -> Result<Self, PatternError> {
        if text.len() > MAX_LEN {
            return Err(PatternError(format!(
                "a path may have {MAX_LEN} bytes, and this one has {}",
                text.len()
            )));
        }
        let refuse = |level: &str| {
            PatternError(format!(
                "cannot read {level:?} in the path {text:?}: expected `name`, `name[2]` or `name[*]`"
            ))
        };
        let levels =
            text.split('.').map(|level| read_level(level.trim()).ok_or_else(|| refuse(level)));
        levels.collect::<Result<_, _>>().map(Self)
    }
}

fn read_level(text: &str) -> Option<Level> {
    let (name, index) = match text.split_once('[') {
        None => (text, IndexPattern::None),
        Some((name, rest)) => match rest.strip_suffix(']')?.trim() {
            "*" => (name.trim_end(), IndexPattern::Any),
            number => (name.trim_end(), IndexPattern::One(number.parse().ok()?)),
        },
    };
    let is_name = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    is_name.then(|| Level { name: name.to_owned(), index })
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (depth, level) in self.0.iter().enumerate() {
            write!(f, "{}{}", if depth > 0 { "." } else { "" }, level.name)?;
            match level.index {
                IndexPattern::None => {}
                IndexPattern::Any => f.write_str("[*]")?,
                IndexPattern::One(index) => write!(f, "[{index}]")?,
            }
        }
        Ok(())
    }
}
