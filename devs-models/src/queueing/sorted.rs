//! A map that is mostly filled at one end and emptied at the other.

use std::collections::{BTreeMap, VecDeque};
use std::fmt;

/// The most entries that one change may shift.
const SHIFTED: usize = 32;

/// Values by distinct keys. A change costs O(log n), amortised, and O(1) if keys come in order.
#[derive(Clone)]
pub(super) struct SortedQueue<K, V> {
    /// Sorted. It takes each entry that is cheap to put there.
    run: VecDeque<(K, V)>,
    /// No key of `run` is greater. To look at its last would be a branch that cannot be predicted.
    bound: K,
    rest: BTreeMap<K, V>,
}

impl<K: Default, V> Default for SortedQueue<K, V> {
    fn default() -> Self {
        Self { run: VecDeque::new(), bound: K::default(), rest: BTreeMap::new() }
    }
}

impl<K: Copy + Ord, V> SortedQueue<K, V> {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.run.len() + self.rest.len()
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, key: K, value: V) {
        self.insert_with(key, || value);
    }

    /// Makes the value in its place, where that can be done. A large value that is written field by
    /// field and then copied costs more than all the rest.
    #[inline(always)]
    pub(super) fn insert_with(&mut self, key: K, value: impl FnOnce() -> V) -> &mut V {
        if self.run.len() < self.run.capacity() && self.bound < key {
            self.bound = key;
            &mut self.run.push_back_mut((key, value())).1
        } else {
            self.insert_anywhere(key, value())
        }
    }

    #[inline(never)]
    fn insert_anywhere(&mut self, key: K, value: V) -> &mut V {
        let place = self.run.partition_point(|entry| entry.0 < key);
        self.bound = self.run.back().map_or(key, |last| last.0.max(key));
        if self.is_near_an_end(place) {
            &mut self.run.insert_mut(place, (key, value)).1
        } else {
            self.rest.entry(key).or_insert(value)
        }
    }

    fn is_near_an_end(&self, place: usize) -> bool {
        place.min(self.run.len() - place) <= SHIFTED
    }

    #[inline(always)]
    pub(super) fn first(&self) -> Option<(K, &V)> {
        let first = self.run.front().map(|(key, value)| (*key, value));
        if self.rest.is_empty() { first } else { self.first_of_both() }
    }

    #[cold]
    fn first_of_both(&self) -> Option<(K, &V)> {
        self.iter().next()
    }

    pub(super) fn last(&self) -> Option<(K, &V)> {
        let run = self.run.back().map(|(key, value)| (*key, value));
        let rest = self.rest.last_key_value().map(|(key, value)| (*key, value));
        run.into_iter().chain(rest).max_by_key(|entry| entry.0)
    }

    #[inline(always)]
    pub(super) fn pop_first(&mut self) -> Option<V> {
        if self.rest.is_empty() {
            self.run.pop_front().map(|entry| entry.1)
        } else {
            std::hint::cold_path();
            self.remove(self.first_of_both()?.0)
        }
    }

    pub(super) fn get(&self, key: K) -> Option<&V> {
        let place = self.run.binary_search_by_key(&key, |entry| entry.0);
        place.ok().map(|place| &self.run[place].1).or_else(|| self.rest.get(&key))
    }

    pub(super) fn remove(&mut self, key: K) -> Option<V> {
        if let Ok(place) = self.run.binary_search_by_key(&key, |entry| entry.0) {
            if self.is_near_an_end(place) {
                return self.run.remove(place).map(|entry| entry.1);
            }
            self.rest.extend(self.run.drain(..));
        }
        self.rest.remove(&key)
    }

    /// The first value, if it is quick to tell that the next key is past `last`.
    #[inline(always)]
    pub(super) fn alone_up_to(&self, last: K) -> Option<&V> {
        if !self.rest.is_empty() || self.run.get(1).is_some_and(|second| second.0 <= last) {
            return None;
        }
        self.run.front().map(|first| &first.1)
    }

    /// The entries in order.
    pub(super) fn iter(&self) -> impl Iterator<Item = (K, &V)> {
        let mut run = self.run.iter().map(|(key, value)| (*key, value)).peekable();
        let mut rest = self.rest.iter().map(|(key, value)| (*key, value)).peekable();
        std::iter::from_fn(move || match (run.peek(), rest.peek()) {
            (Some(one), Some(other)) if other.0 < one.0 => rest.next(),
            _ => run.next().or_else(|| rest.next()),
        })
    }
}

impl<K: Copy + Ord, V: fmt::Debug> fmt::Debug for SortedQueue<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter().map(|entry| entry.1)).finish()
    }
}

#[cfg(feature = "serde")]
mod stored {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::SortedQueue;

    impl<K: Copy + Ord + Serialize, V: Serialize> Serialize for SortedQueue<K, V> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            Vec::from_iter(self.iter()).serialize(serializer)
        }
    }

    impl<'de, K, V> Deserialize<'de> for SortedQueue<K, V>
    where
        K: Copy + Default + Ord + Deserialize<'de>,
        V: Deserialize<'de>,
    {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let mut queue = Self::default();
            for (key, value) in Vec::<(K, V)>::deserialize(deserializer)? {
                queue.insert(key, value);
            }
            Ok(queue)
        }
    }
}

#[cfg(test)]
mod tests {
    use devs_runtime::rand::rngs::SmallRng;
    use devs_runtime::rand::{RngExt, SeedableRng};

    use super::{BTreeMap, SortedQueue};

    #[test]
    fn it_behaves_as_an_ordered_map_at_any_size() {
        let mut rng = SmallRng::seed_from_u64(1);
        let (mut queue, mut map, mut spilled) = (SortedQueue::default(), BTreeMap::new(), false);
        for step in 0..6000_u32 {
            let key = (rng.random_range(0..step + 1), step);
            let other = map.range(key..).next().map_or(key, |entry| *entry.0);
            match rng.random_range(0..if step % 2000 < 1000 { 10 } else { 3 }) {
                0 => assert_eq!(queue.pop_first(), map.pop_first().map(|entry| entry.1)),
                1 => assert_eq!(queue.remove(other), map.remove(&other)),
                _ => {
                    queue.insert(key, step);
                    map.insert(key, step);
                }
            }
            assert_eq!((queue.len(), queue.get(other)), (map.len(), map.get(&other)));
            assert_eq!(queue.first().map(|entry| entry.1), map.values().next());
            assert_eq!(queue.last().map(|entry| entry.1), map.values().next_back());
            if let Some(first) = queue.alone_up_to(key) {
                assert!(map.range(..=key).all(|entry| entry.1 == first));
            }
            if step % 50 == 0 {
                assert!(queue.iter().map(|entry| entry.1).eq(map.values()));
            }
            spilled |= !queue.rest.is_empty();
        }
        assert!(spilled);
    }
}
