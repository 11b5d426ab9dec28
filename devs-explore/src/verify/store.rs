//! The states that have been reached, each with its zones.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::matrix::Matrix;

/// No node.
pub(super) const NONE: u32 = u32::MAX;

/// Lists that are each stored once, and known by number.
struct NumberedLists<T> {
    items: Vec<T>,
    /// Where each list starts, and where the last one ends.
    starts: Vec<usize>,
    numbers: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl<T: Copy + Eq + std::hash::Hash> NumberedLists<T> {
    fn new() -> Self {
        let (items, numbers, hasher) = Default::default();
        Self { items, starts: vec![0], numbers, hasher }
    }

    #[inline]
    fn get(&self, number: u32) -> &[T] {
        &self.items[self.starts[number as usize]..self.starts[number as usize + 1]]
    }

    fn number(&mut self, list: &[T]) -> u32 {
        let hash = self.hasher.hash_one(list);
        if let Some(known) = self.numbers.find(hash, |&known| self.get(known) == list) {
            return *known;
        }
        let Self { items, starts, numbers, hasher } = self;
        items.extend_from_slice(list);
        starts.push(items.len());
        let rehash = |&known: &u32| {
            hasher.hash_one(&items[starts[known as usize]..starts[known as usize + 1]])
        };
        *numbers.insert_unique(hash, starts.len() as u32 - 2, rehash).get()
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.items) + size_of_val(&*self.starts) + self.numbers.allocation_size()
    }
}

/// A state without its dates.
#[derive(Clone, Copy)]
pub(super) struct StoredState {
    /// The first of its nodes that no other includes.
    first: u32,
    /// Whether a date can be over in it.
    pub(super) is_counted: bool,
    /// Whether the properties have been judged for all its zones.
    pub(super) is_judged: bool,
    /// Whether time is known to be able to pass after it.
    pub(super) lets_time_pass: bool,
}

/// A state with one zone, and how it was reached.
#[derive(Clone, Copy)]
pub(super) struct StoredZone {
    pub(super) state: u32,
    pub(super) parent: u32,
    /// Its place among the successors of its parent.
    pub(super) nth: u32,
    next: u32,
    rows: usize,
}

/// Zones share their rows, of which there are few.
pub(super) struct ZoneStore {
    keys: NumberedLists<u32>,
    pub(super) states: Vec<StoredState>,
    pub(super) nodes: Vec<StoredZone>,
    rows: NumberedLists<i64>,
    row_numbers: Vec<u32>,
    /// How many nodes no other includes.
    pub(super) zones: usize,
}

impl ZoneStore {
    pub(super) fn new() -> Self {
        let (states, nodes, row_numbers) = Default::default();
        Self {
            keys: NumberedLists::new(),
            states,
            nodes,
            rows: NumberedLists::new(),
            row_numbers,
            zones: 0,
        }
    }

    /// The number of the state that has `key`.
    pub(super) fn state(&mut self, key: &[u32]) -> u32 {
        let state = self.keys.number(key);
        if state as usize == self.states.len() {
            self.states.push(StoredState {
                first: NONE,
                is_counted: false,
                is_judged: false,
                lets_time_pass: false,
            });
        }
        state
    }

    pub(super) fn key(&self, state: u32) -> &[u32] {
        self.keys.get(state)
    }

    pub(super) fn rows(&self, node: u32, size: usize) -> impl ExactSizeIterator<Item = &[i64]> {
        let numbers = &self.row_numbers[self.nodes[node as usize].rows..][..size];
        numbers.iter().map(|&row| self.rows.get(row))
    }

    /// Adds a node, unless one of `state` includes `zone`. Those that it includes go to `replaced`.
    pub(super) fn add(
        &mut self,
        state: u32,
        zone: &Matrix,
        (parent, nth): (u32, u32),
        mut replaced: impl FnMut(u32),
    ) -> Option<u32> {
        let (mut node, mut previous) = (self.states[state as usize].first, NONE);
        while node != NONE {
            let (mut is_within, mut includes) = (true, true);
            for (ours, theirs) in zone.rows().zip(self.rows(node, zone.size())) {
                for (ours, theirs) in ours.iter().zip(theirs) {
                    is_within &= ours <= theirs;
                    includes &= ours >= theirs;
                }
                if !(is_within || includes) {
                    break;
                }
            }
            // None of the list includes another, so none has been taken out yet.
            if is_within {
                return None;
            }
            let next = self.nodes[node as usize].next;
            if includes {
                match previous {
                    NONE => self.states[state as usize].first = next,
                    _ => self.nodes[previous as usize].next = next,
                }
                self.zones -= 1;
                replaced(node);
            } else {
                previous = node;
            }
            node = next;
        }
        let (node, rows) = (self.nodes.len() as u32, self.row_numbers.len());
        self.row_numbers.extend(zone.rows().map(|row| self.rows.number(row)));
        let next = std::mem::replace(&mut self.states[state as usize].first, node);
        self.nodes.push(StoredZone { state, parent, nth, next, rows });
        self.zones += 1;
        Some(node)
    }

    /// The place of each step on the way to the `nth` successor of `parent`.
    pub(super) fn way_to(&self, (mut parent, nth): (u32, u32)) -> Vec<u32> {
        let mut way = vec![nth];
        while let Some(node) = self.nodes.get(parent as usize) {
            way.push(node.nth);
            parent = node.parent;
        }
        way.reverse();
        way
    }

    pub(super) fn bytes(&self) -> usize {
        let own = size_of_val(&*self.states)
            + size_of_val(&*self.nodes)
            + size_of_val(&*self.row_numbers);
        own + self.keys.bytes() + self.rows.bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::super::matrix::{NOW, Offset};
    use super::*;

    #[test]
    fn the_bytes_are_those_of_the_keys_the_nodes_and_the_numbers_of_their_rows() {
        let dates: Vec<_> = (0..30).map(|_| Offset::kept(NOW)).collect();
        let (mut store, zone) = (ZoneStore::new(), Matrix::new().of(&dates));
        for nth in 0..100 {
            let state = store.state(&[nth; 20]);
            store.add(state, &zone, (NONE, 0), drop);
        }
        let least = 100 * (size_of::<[u32; 20 + 30]>() + size_of::<(StoredState, StoredZone)>());
        assert!((least..least * 3 / 2).contains(&store.bytes()), "{}", store.bytes());
    }
}
