//! The indices of a collection's members, and how many there are.

use super::signals::Signals;
use crate::ErrorKind;
use crate::inspect::hooks::Identity;
use crate::model::random::Seed;

/// How the members' indices relate to their places in the vector. Both rise together.
pub trait Numbering: Send {
    /// Whether members can come and go.
    const DYNAMIC: bool = false;
    /// The index of the member at `place`.
    fn index(&self, place: usize) -> usize;
    /// The place of the member with `index`, if that is among the `places`.
    fn place(&self, index: usize, places: usize) -> Option<usize>;
    /// The first index that is out of range.
    fn end(&self, places: usize) -> usize;
    /// How many members there are.
    fn count(&self, places: usize) -> usize {
        self.end(places)
    }
    /// Learns the collection's seed.
    fn start(&mut self, _seed: Seed) {}
    /// Whether it can be that of a whole collection with models `present` in its `places`.
    fn fits(&self, _places: usize, _present: usize) -> bool {
        true
    }
}

/// Each member's index is its place.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Dense;

impl Numbering for Dense {
    #[inline(always)]
    fn index(&self, place: usize) -> usize {
        place
    }
    #[inline(always)]
    fn place(&self, index: usize, places: usize) -> Option<usize> {
        (index < places).then_some(index)
    }
    #[inline(always)]
    fn end(&self, places: usize) -> usize {
        places
    }
}

/// The members from index `first`, of `total` on all ranks.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Share {
    pub(crate) first: usize,
    pub(crate) total: usize,
}

impl Numbering for Share {
    #[inline(always)]
    fn index(&self, place: usize) -> usize {
        self.first + place
    }

    #[inline(always)]
    fn place(&self, index: usize, places: usize) -> Option<usize> {
        Some(index.wrapping_sub(self.first)).filter(|&place| place < places)
    }

    #[inline(always)]
    fn end(&self, _: usize) -> usize {
        self.total
    }

    fn fits(&self, places: usize, _: usize) -> bool {
        self.first == 0 && self.total == places
    }
}

/// The size of a collection, under its name in a coupling's expressions.
#[derive(Clone, Copy)]
pub struct Extent {
    pub(crate) count: usize,
    pub(crate) places: usize,
    pub(crate) end: usize,
    pub(crate) identity: Identity,
}

impl Extent {
    /// The number of members.
    #[must_use]
    #[inline(always)]
    pub fn len(self) -> usize {
        self.count
    }

    /// Whether there is no member.
    #[must_use]
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.count == 0
    }

    /// Raises the fault of `coupling` if `index` never was a member's.
    #[inline(always)]
    pub(crate) fn check(self, signals: &mut Signals, index: usize, coupling: &'static str) {
        if index >= self.end {
            signals
                .fail(self.identity, ErrorKind::IndexOutOfRange { coupling, index, len: self.end });
        }
    }
}

/// The running form of any collection.
pub trait HasExtent {
    /// Its size.
    fn extent(&self) -> Extent;
}

/// The size of `collection`.
#[inline(always)]
pub fn extent(collection: &impl HasExtent) -> Extent {
    collection.extent()
}
