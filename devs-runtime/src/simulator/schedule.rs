//! The next dates of a collection's members, in a tournament tree.
//!
//! A member's way to the root is known beforehand, so putting it off has no branch to mispredict and
//! no load that waits for another. That makes it faster than a heap.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use crate::Time;

#[cfg(feature = "std")]
mod window;
#[cfg(feature = "std")]
use {alloc::boxed::Box, window::Upcoming};

/// From this many members on, an [`Upcoming`] may stand in for the tree.
#[cfg(feature = "std")]
const LARGE: usize = if cfg!(test) { 512 } else { 65_536 };

/// In place of a winner, where several members below a node have its date.
const TIED: u32 = 1 << 31;

/// The earliest date below a node, and the member that has it.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Match {
    date: Time,
    winner: u32,
}

impl Match {
    const EMPTY: Self = Self { date: Time::NEVER, winner: 0 };

    #[inline(always)]
    fn play(self, other: Self) -> Self {
        let (ours, theirs) = (self.date, other.date);
        let winner = select_unpredictable(theirs < ours, other.winner, self.winner);
        Self { date: ours.min(theirs), winner: select_unpredictable(ours == theirs, TIED, winner) }
    }
}

/// With n leaves, node 1 is the root, node p has the children 2p and 2p + 1, and leaf i counts as
/// node n + i.
#[derive(Clone, Default)]
pub(crate) struct Schedule {
    /// In pairs, so that a leaf never plays an inner node.
    leaves: Vec<[Time; 2]>,
    nodes: Vec<Match>,
    /// Whether `set` leaves the nodes to `settle`, and whether it has.
    deferring: bool,
    stale: bool,
    /// Whether the last change was a pass over the whole tree, so that another costs no more.
    replayed: bool,
    /// While there is one, the tree is out of date but for its root.
    #[cfg(feature = "std")]
    window: Option<Box<Upcoming>>,
    /// How many steps are to pass before a window is tried.
    #[cfg(feature = "std")]
    patience: usize,
}

impl Schedule {
    /// Replaces the contents.
    pub(crate) fn fill(&mut self, dates: impl ExactSizeIterator<Item = Time>) {
        self.leaves.clear();
        self.resize(dates.len());
        self.leaves.as_flattened_mut().iter_mut().zip(dates).for_each(|(leaf, date)| *leaf = date);
        self.settle();
    }

    /// Makes room for the members below `members`. A `settle` must follow.
    pub(crate) fn admit(&mut self, members: usize) {
        if members > self.nodes.len() {
            self.resize(members.max(2 * self.nodes.len()));
        }
    }

    fn resize(&mut self, members: usize) {
        assert!(members < TIED as usize, "a collection holds fewer than 2^31 members");
        self.leaves.resize(members.div_ceil(2).max(1), [Time::NEVER; 2]);
        self.nodes.resize(2 * self.leaves.len(), Match::EMPTY);
        (self.deferring, self.stale) = (true, true);
        #[cfg(feature = "std")]
        self.close_window();
    }

    /// The earliest date.
    #[inline(always)]
    pub(crate) fn first(&self) -> Time {
        self.nodes[1].date
    }

    /// The lowest member with the earliest date.
    pub(crate) fn lowest_first(&self) -> u32 {
        let (root, count) = (self.nodes[1], self.nodes.len());
        if root.winner != TIED {
            return root.winner;
        }
        // Cover the leaves with whole subtrees, from left to right, and enter the first that has it.
        let mut leaf = count;
        let mut node = loop {
            let height = leaf.trailing_zeros().min((2 * count - leaf).ilog2());
            if self.date(leaf >> height) == { root.date } {
                break leaf >> height;
            }
            leaf += 1 << height;
        };
        while node < count {
            node = 2 * node + usize::from(self.date(2 * node) != { root.date });
        }
        (node - count) as u32
    }

    fn date(&self, node: usize) -> Time {
        self.nodes
            .get(node)
            .map_or_else(|| self.leaves.as_flattened()[node - self.nodes.len()], |inner| inner.date)
    }

    /// Appends the members that have the earliest date, in order. Each must then be `set` to another.
    /// `fetch` reads a member that is about to fire, to bring it into the cache.
    #[inline(always)]
    #[cfg_attr(not(feature = "std"), expect(unused_variables))]
    pub(crate) fn gather_first(&mut self, members: &mut Vec<u32>, fetch: impl Fn(usize) -> Time) {
        #[cfg(feature = "std")]
        if let Some(window) = &mut self.window {
            window.take(self.leaves.as_flattened(), self.nodes[1].date, members);
            return window.prefetch(self.leaves.as_flattened(), fetch);
        }
        let root = self.nodes[1];
        if root.winner != TIED {
            members.push(root.winner);
        } else {
            self.gather_until(root.date, members);
        }
    }

    /// Appends the members whose date is not after `last`, in order.
    pub(crate) fn gather_until(&self, last: Time, members: &mut Vec<u32>) {
        if self.replayed {
            let due = self.leaves.as_flattened().iter().zip(0..).filter(|(date, _)| **date <= last);
            return members.extend(due.map(|(_, member)| member));
        }
        let start = members.len();
        self.gather_below(1, last, members);
        // The deepest leaves are the highest members, and come first.
        let found = &mut members[start..];
        found.rotate_left(
            found.windows(2).position(|pair| pair[0] > pair[1]).map_or(0, |before| before + 1),
        );
    }

    fn gather_below(&self, node: usize, last: Time, members: &mut Vec<u32>) {
        if let Some(pair) = node.checked_sub(self.leaves.len()) {
            for (date, member) in self.leaves[pair].into_iter().zip(2 * pair as u32..) {
                if date <= last {
                    members.push(member);
                }
            }
            return;
        }
        for child in [2 * node, 2 * node + 1] {
            let Match { date, winner } = self.nodes[child];
            if date == last && winner != TIED {
                members.push(winner);
            } else if date <= last {
                self.gather_below(child, last, members);
            }
        }
    }

    /// Says that up to `changes` members will be set before the next `settle`. If they are many, one
    /// pass over the whole tree beats a climb for each.
    #[inline(always)]
    pub(crate) fn expect(&mut self, changes: usize) {
        if changes > 4 && changes * 8 > self.nodes.len() {
            self.deferring = true;
            #[cfg(feature = "std")]
            if self.nodes.len() >= LARGE {
                self.close_window();
            }
        }
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, member: u32, date: Time) {
        let (pair, side) = (member as usize / 2, member as usize % 2);
        let leaves = &mut self.leaves[pair];
        let was = core::mem::replace(&mut leaves[side], date);
        if was == date {
            return;
        }
        if self.deferring {
            self.stale = true;
            #[cfg(feature = "std")]
            self.window.iter_mut().for_each(|window| window.set(member, date));
            return;
        }
        let other = Match { date: leaves[side ^ 1], winner: member ^ 1 };
        let node = self.leaves.len() + pair;
        if date < was {
            self.advance(node, Match { date, winner: member });
        } else {
            self.climb(node, Match { date, winner: member }.play(other));
        }
    }

    /// A member has come sooner: from `node` up, it wins or ties until it meets an earlier date.
    #[inline(always)]
    fn advance(&mut self, mut node: usize, Match { date, winner }: Match) {
        while node > 0 && date <= { self.nodes[node].date } {
            let held = &mut self.nodes[node];
            *held =
                Match { date, winner: select_unpredictable(date == { held.date }, TIED, winner) };
            node /= 2;
        }
    }

    /// Puts `best` at `node`, and plays every match from there to the root.
    #[inline(always)]
    fn climb(&mut self, node: usize, mut best: Match) {
        let nodes = self.nodes.as_mut_slice();
        nodes[node] = best;
        let mut sibling = node ^ 1;
        while sibling > 1 {
            best = best.play(nodes[sibling]);
            nodes[sibling / 2] = best;
            sibling = (sibling / 2) ^ 1;
        }
    }

    /// Brings the nodes up to date.
    #[inline(always)]
    pub(crate) fn settle(&mut self) {
        #[cfg(feature = "std")]
        if self.nodes.len() >= LARGE && self.settle_window() {
            return;
        }
        self.replayed = core::mem::take(&mut self.deferring) && core::mem::take(&mut self.stale);
        if self.replayed {
            self.replay();
        }
    }

    #[inline(never)]
    fn replay(&mut self) {
        let pairs = self.leaves.len();
        for ((node, [left, right]), winner) in
            self.nodes[pairs..].iter_mut().zip(&self.leaves).zip((0..).step_by(2))
        {
            *node = Match { date: *left, winner }.play(Match { date: *right, winner: winner + 1 });
        }
        for node in (1..pairs).rev() {
            self.nodes[node] = self.nodes[2 * node].play(self.nodes[2 * node + 1]);
        }
    }
}

#[cfg(test)]
mod tests;
