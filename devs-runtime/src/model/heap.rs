//! An indexed binary min-heap of small integers.

use alloc::vec::Vec;

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct HeapEntry<K> {
    pub(super) key: K,
    pub(super) item: u32,
}

#[derive(Clone, Default)]
pub(super) struct Heap<K> {
    entries: Vec<HeapEntry<K>>,
    places: Vec<u32>,
}

impl<K: Ord + Copy> Heap<K> {
    /// Makes room for the items below `items`.
    pub(super) fn admit(&mut self, items: usize) {
        self.places.resize(items, ABSENT);
    }

    pub(super) fn first(&self) -> Option<HeapEntry<K>> {
        self.entries.first().copied()
    }

    pub(super) fn entries(&self) -> &[HeapEntry<K>] {
        &self.entries
    }

    /// Inserts `item`, or moves it.
    pub(super) fn set(&mut self, item: u32, key: K) {
        let entry = HeapEntry { key, item };
        match self.places[item as usize] {
            ABSENT => {
                self.entries.push(entry);
                self.sift(self.entries.len() - 1, entry);
            }
            place => self.sift(place as usize, entry),
        }
    }

    /// Removes `item`, which is there.
    pub(super) fn remove(&mut self, item: u32) {
        let place = core::mem::replace(&mut self.places[item as usize], ABSENT);
        if let Some(last) = self.entries.pop().filter(|last| last.item != item) {
            self.sift(place as usize, last);
        }
    }

    /// Puts `entry` where it belongs, starting from the vacant `place`.
    fn sift(&mut self, mut place: usize, entry: HeapEntry<K>) {
        while place > 0 && entry.key < self.entries[(place - 1) / 2].key {
            self.put(place, self.entries[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        let least_child = |entries: &[HeapEntry<K>], place: usize| {
            (2 * place + 1..entries.len().min(2 * place + 3))
                .min_by_key(|&child| entries[child].key)
        };
        while let Some(child) =
            least_child(&self.entries, place).filter(|&child| self.entries[child].key < entry.key)
        {
            self.put(place, self.entries[child]);
            place = child;
        }
        self.put(place, entry);
    }

    fn put(&mut self, place: usize, entry: HeapEntry<K>) {
        self.entries[place] = entry;
        self.places[entry.item as usize] = place as u32;
    }
}

#[cfg(test)]
mod tests;
