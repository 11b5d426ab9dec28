//! Numbering the states of each atomic, so that a whole state is a short list of numbers.
//!
//! An atomic has far fewer states than the model. Each is kept once, within a copy of the whole
//! model in which it was first seen.

use std::hash::{BuildHasher, Hasher};

use devs_runtime::StateEq;
use devs_runtime::driver::{Leaf, LeafVisitor};
use hashbrown::{DefaultHashBuilder, HashTable};

struct KnownLeaf {
    hash: u64,
    number: u32,
    /// The copy that has it.
    copy: u32,
}

#[derive(Default)]
struct LeafTable {
    known: HashTable<KnownLeaf>,
    /// How many numbers have been given out.
    count: u32,
    /// The size of the largest, with what it holds on the heap as far as hashing shows.
    bytes: usize,
    is_atomic: bool,
}

pub(super) struct Leaves<S> {
    tables: Vec<LeafTable>,
    copies: Vec<S>,
    hasher: DefaultHashBuilder,
    /// Of the copies.
    bytes: usize,
    /// How many leaves were not even equal to themselves.
    pub(super) incomparable: usize,
}

impl<S: StateEq + Clone> Leaves<S> {
    pub(super) fn new() -> Self {
        let (tables, copies, hasher) = Default::default();
        Self { tables, copies, hasher, bytes: 0, incomparable: 0 }
    }

    /// Makes `key` the numbers of the leaves of `state`, which follows from one with a known key.
    pub(super) fn number(&mut self, state: &S, before: Option<(&S, &[u32])>, key: &mut Vec<u32>) {
        key.clear();
        let (other, known) = before.unwrap_or((state, &[]));
        let mut numbering = LeafNumbering { leaves: self, state, known, key, needs_copy: false };
        state.zip_leaves(other, &mut numbering);
        if numbering.needs_copy {
            self.copies.push(state.clone());
            self.bytes += self.state_bytes();
        }
    }

    /// About what one copy of the model takes.
    pub(super) fn state_bytes(&self) -> usize {
        size_of::<S>() + self.tables.iter().map(|table| table.bytes + 32).sum::<usize>()
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes + self.tables.iter().map(|table| table.known.allocation_size()).sum::<usize>()
    }

    /// The position among the atomics of the leaf that has the most states, if it is one, and their
    /// number.
    pub(super) fn most_varied(&self) -> (Option<usize>, usize) {
        let most = self.tables.iter().enumerate().max_by_key(|(_, table)| table.count);
        most.map_or((None, 0), |(position, table)| {
            let atomics = self.tables[..position].iter().filter(|table| table.is_atomic).count();
            (table.is_atomic.then_some(atomics), table.count as usize)
        })
    }
}

struct LeafNumbering<'a, S> {
    leaves: &'a mut Leaves<S>,
    state: &'a S,
    known: &'a [u32],
    key: &'a mut Vec<u32>,
    needs_copy: bool,
}

impl<S: StateEq> LeafVisitor for LeafNumbering<'_, S> {
    #[inline]
    fn visit<L: Leaf>(&mut self, leaf: &L, before: &L) -> bool {
        let position = self.key.len();
        if let Some(&number) = self.known.get(position).filter(|_| leaf.leaf_eq(before)) {
            self.key.push(number);
            return true;
        }
        let Leaves { tables, copies, hasher, incomparable, .. } = &mut *self.leaves;
        if tables.len() == position {
            tables.push(LeafTable { is_atomic: L::IS_ATOMIC, ..LeafTable::default() });
        }
        let (table, mut hasher) = (&mut tables[position], CountingHasher(hasher.build_hasher(), 0));
        leaf.leaf_hash(&mut hasher);
        let hash = hasher.finish();
        let is_same = |known: &KnownLeaf| {
            let mut one = OneLeaf { left: position, is_equal: false };
            known.hash == hash && {
                self.state.zip_leaves(&copies[known.copy as usize], &mut one);
                one.is_equal
            }
        };
        let known = table.known.find(hash, is_same).map(|known| known.number);
        self.key.push(known.unwrap_or(table.count));
        if known.is_none() {
            if leaf.leaf_eq(leaf) {
                let known = KnownLeaf { hash, number: table.count, copy: copies.len() as u32 };
                table.known.insert_unique(hash, known, |known| known.hash);
                self.needs_copy = true;
            } else {
                *incomparable += 1;
            }
            table.count += 1;
            table.bytes = table.bytes.max(size_of::<L>() + hasher.1);
        }
        true
    }
}

/// Compares the leaves at one position.
struct OneLeaf {
    left: usize,
    is_equal: bool,
}

impl LeafVisitor for OneLeaf {
    #[inline]
    fn visit<L: Leaf>(&mut self, ours: &L, theirs: &L) -> bool {
        if self.left == 0 {
            self.is_equal = ours.leaf_eq(theirs);
            return false;
        }
        self.left -= 1;
        true
    }
}

/// Also counts the bytes.
struct CountingHasher<H>(H, usize);

macro_rules! counted {
    ($($method:ident($Type:ty))*) => {$(
        #[inline]
        fn $method(&mut self, value: $Type) {
            self.1 += size_of::<$Type>();
            self.0.$method(value);
        }
    )*};
}

impl<H: Hasher> Hasher for CountingHasher<H> {
    #[inline]
    fn finish(&self) -> u64 {
        self.0.finish()
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.1 += bytes.len();
        self.0.write(bytes);
    }

    counted!(write_u8(u8) write_u16(u16) write_u32(u32) write_u64(u64) write_usize(usize));
}

#[cfg(test)]
mod tests {
    use std::hash::Hash;

    use super::*;

    #[derive(Clone)]
    struct Whole<T>(T);

    impl<T: Eq + Hash> Leaf for Whole<T> {
        fn leaf_eq(&self, other: &Self) -> bool {
            self.0 == other.0
        }

        fn leaf_hash(&self, hasher: &mut impl Hasher) {
            self.0.hash(hasher);
        }
    }

    impl<T: Eq + Hash> StateEq for Whole<T> {
        fn zip_leaves<V: LeafVisitor>(&self, other: &Self, visitor: &mut V) -> bool {
            visitor.visit(self, other)
        }
    }

    /// The bytes for each of a hundred states, all of which come twice.
    fn bytes_each<T: Clone + Eq + Hash>(state: impl Fn(u8) -> T) -> usize {
        let mut leaves = Leaves::new();
        (0..200).for_each(|nth| leaves.number(&Whole(state(nth % 100)), None, &mut Vec::new()));
        leaves.bytes() / 100
    }

    #[test]
    fn the_bytes_are_those_of_the_copies_and_of_their_index() {
        assert!((1000..1200).contains(&bytes_each(|nth| vec![nth; 1000])));
        assert!((size_of::<KnownLeaf>()..100).contains(&bytes_each(|nth| nth)));
    }
}
