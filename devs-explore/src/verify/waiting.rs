//! The nodes that are still to be expanded, and their order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// Up to this many nodes, and then once in so many turns, the oldest goes first.
const EARLY_NODES: usize = 5000;
const TURNS: usize = 64;

/// Which node is expanded next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum WalkOrder {
    /// The oldest, for short traces; up to this many nodes.
    Nearest(usize),
    /// Mostly the one whose zone is widest, so that few are expanded and then replaced.
    Widest,
}

/// The state of a node; or that of its parent, with the number of the move and of its result.
pub(super) struct WaitingState<S>(pub(super) Rc<S>, pub(super) Option<(u32, u32)>);

pub(super) struct WaitingNodes<S> {
    order: WalkOrder,
    /// For each node, until it has been expanded or replaced.
    kept: Vec<Option<WaitingState<S>>>,
    by_width: BinaryHeap<(i64, Reverse<u32>)>,
    oldest: usize,
    turn: usize,
    pub(super) len: usize,
    /// How many different states are kept.
    pub(super) states: usize,
}

impl<S> WaitingNodes<S> {
    pub(super) fn new(order: WalkOrder) -> Self {
        Self {
            order,
            kept: Vec::new(),
            by_width: BinaryHeap::new(),
            oldest: 0,
            turn: 0,
            len: 0,
            states: 0,
        }
    }

    /// Whether every node so far was found breadth first.
    pub(super) fn is_early(&self) -> bool {
        self.kept.len() < if let WalkOrder::Nearest(most) = self.order { most } else { EARLY_NODES }
    }

    /// Adds the next node. `is_new` if no other node keeps the same state.
    pub(super) fn push(&mut self, kept: WaitingState<S>, is_new: bool, width: i64) {
        self.by_width.extend(
            (self.order == WalkOrder::Widest).then_some((width, Reverse(self.kept.len() as u32))),
        );
        self.kept.push(Some(kept));
        self.len += 1;
        self.states += usize::from(is_new);
    }

    pub(super) fn take(&mut self, node: u32) -> Option<WaitingState<S>> {
        let kept = self.kept.get_mut(node as usize)?.take()?;
        self.len -= 1;
        self.states = self.states.saturating_sub(usize::from(Rc::strong_count(&kept.0) == 1));
        Some(kept)
    }

    pub(super) fn pop(&mut self) -> Option<(u32, WaitingState<S>)> {
        self.turn += 1;
        while self.len > 0 && (self.order == WalkOrder::Widest || self.is_early()) {
            let node = if self.is_early() || self.turn.is_multiple_of(TURNS) {
                self.oldest += 1;
                self.oldest as u32 - 1
            } else {
                self.by_width.pop()?.1.0
            };
            if let Some(kept) = self.take(node) {
                return Some((node, kept));
            }
        }
        None
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.kept) + size_of_val(self.by_width.as_slice())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each node is wider than the last.
    fn nodes(order: WalkOrder, count: usize) -> WaitingNodes<()> {
        let mut nodes = WaitingNodes::new(order);
        (0..count).for_each(|nth| nodes.push(WaitingState(Rc::new(()), None), true, nth as i64));
        nodes
    }

    #[test]
    fn the_oldest_node_goes_first_until_there_are_many() {
        let first = |order, count| nodes(order, count).pop().map(|(node, _)| node as usize);
        assert_eq!(first(WalkOrder::Widest, EARLY_NODES - 1), Some(0));
        assert_eq!(first(WalkOrder::Widest, EARLY_NODES), Some(EARLY_NODES - 1));
        assert_eq!([2, 3].map(|count| first(WalkOrder::Nearest(3), count)), [Some(0), None]);
    }

    #[test]
    fn a_state_that_nodes_share_counts_once_until_the_last_has_gone() {
        let (mut nodes, parent) = (nodes(WalkOrder::Widest, 0), Rc::new(()));
        nodes.push(WaitingState(Rc::clone(&parent), None), true, 0);
        nodes.push(WaitingState(parent, None), false, 0);
        let left = [0, 1].map(|node| {
            drop(nodes.take(node));
            nodes.states
        });
        assert_eq!(left, [1, 0]);
    }

    #[test]
    fn each_node_takes_a_few_words() {
        let least = 100 * size_of::<WaitingState<()>>();
        assert!((least..3 * least).contains(&nodes(WalkOrder::Widest, 100).bytes()));
    }
}
