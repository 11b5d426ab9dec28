//! An atomic's pending timers.

use alloc::vec::Vec;
use core::hash::Hash;

use hashbrown::HashMap;

use super::heap::Heap;
use crate::Time;

/// Timers by value and by date. Setting, moving and cancelling one of n cost O(log n).
#[derive(Clone)]
pub(crate) struct Timers<T> {
    /// Keyed by the date, then by a count of settings, so that ties go in the order set.
    heap: Heap<(Time, u64)>,
    values: Vec<Option<T>>,
    items: HashMap<T, u32>,
    free: Vec<u32>,
    settings: u64,
}

impl<T> Default for Timers<T> {
    fn default() -> Self {
        Self {
            heap: Heap::default(),
            values: Vec::new(),
            items: HashMap::new(),
            free: Vec::new(),
            settings: 0,
        }
    }
}

impl<T: Clone + Eq + Hash> Timers<T> {
    pub(crate) fn set(&mut self, date: Time, timer: T) {
        let item = *self.items.entry(timer).or_insert_with_key(|timer| {
            let item = self.free.pop().unwrap_or_else(|| {
                self.values.push(None);
                self.heap.admit(self.values.len());
                self.values.len() as u32 - 1
            });
            self.values[item as usize] = Some(timer.clone());
            item
        });
        self.heap.set(item, (date, self.settings));
        self.settings += 1;
    }

    pub(crate) fn cancel(&mut self, timer: &T) -> bool {
        self.items.remove(timer).map(|item| self.release(item)).is_some()
    }

    fn release(&mut self, item: u32) -> Option<T> {
        self.heap.remove(item);
        self.free.push(item);
        self.values[item as usize].take()
    }

    pub(crate) fn next(&self) -> Time {
        self.heap.first().map_or(Time::NEVER, |first| first.key.0)
    }

    /// A mark that tells the timers set so far from those set later.
    pub(crate) fn mark(&self) -> u64 {
        self.settings
    }

    /// Takes the first timer that is due at `now` and was set before `mark`.
    pub(crate) fn pop(&mut self, now: Time, mark: u64) -> Option<T> {
        let first = self.heap.first().filter(|first| first.key < (now, mark))?;
        let timer = self.release(first.item)?;
        self.items.remove(&timer);
        Some(timer)
    }

    /// The timers with their dates, in the order set.
    pub(crate) fn in_order_set(&self) -> Vec<(Time, T)> {
        let mut entries = self.heap.entries().to_vec();
        entries.sort_unstable_by_key(|entry| entry.key.1);
        let value = |item: u32| self.values[item as usize].clone();
        entries.iter().filter_map(|entry| Some((entry.key.0, value(entry.item)?))).collect()
    }
}
