//! The local rule of a discrete cell.

use std::fmt::Debug;

use devs_runtime::{Payload, Time};

/// What a cell becomes, given its neighbours.
///
/// Every cell holds a clone of the rule, so keep it small: put a large table behind an `Arc`, and
/// what differs from cell to cell in the state.
pub trait Rule: Clone + Debug + Send + Sync + 'static {
    /// What a cell is, and shows to its neighbours.
    type State: Payload + PartialEq + Sync;

    /// The next state and the delay before it takes effect. The same state means no change.
    ///
    /// It is called at the start, and whenever the cell or a neighbour has changed.
    fn next(
        &self,
        state: &Self::State,
        neighbours: Neighbours<'_, Self::State>,
    ) -> (Self::State, Time);
}

/// The states that a cell sees around it.
#[derive(Debug)]
pub struct Neighbours<'a, S>(&'a [Option<S>]);

impl<'a, S> Neighbours<'a, S> {
    /// The neighbours with these states, by slot, `None` being beyond an edge. Use it to test a
    /// rule.
    #[inline]
    pub fn new(slots: &'a [Option<S>]) -> Self {
        Self(slots)
    }

    /// The neighbour in `slot`, unless it is beyond an edge.
    ///
    /// # Panics
    /// If the neighbourhood has no such slot.
    #[must_use]
    #[inline]
    #[track_caller]
    pub fn get(self, slot: usize) -> Option<&'a S> {
        self.0[slot].as_ref()
    }

    /// Every neighbour within the edges.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = &'a S> {
        self.0.iter().flatten()
    }

    /// How many neighbours are in `state`.
    #[inline]
    pub fn count(self, state: &S) -> usize
    where
        S: PartialEq,
    {
        // A piece of a known length is compared at once, and eight is the usual number.
        let (eights, rest) = self.0.as_chunks::<8>();
        let count = |slots: &[Option<S>]| -> u8 {
            slots.iter().map(|each| u8::from(each.as_ref() == Some(state))).sum()
        };
        eights.iter().map(|eight| usize::from(count(eight))).sum::<usize>()
            + usize::from(count(rest))
    }
}

impl<S> Clone for Neighbours<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Neighbours<'_, S> {}
