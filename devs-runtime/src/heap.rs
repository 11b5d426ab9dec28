//! An indexed 4-ary min-heap of small integers.

const ARITY: usize = 4;
const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(crate) struct Entry<K> {
    pub(crate) key: K,
    pub(crate) item: u32,
}

impl<K: Ord + Copy> Entry<K> {
    #[inline(always)]
    fn precedes<const TIES: bool>(self, other: Self) -> bool {
        if TIES { (self.key, self.item) < (other.key, other.item) } else { self.key < other.key }
    }
}

/// With `TIES`, equal keys are ordered by item; a heap must always be used with the same value.
#[derive(Clone)]
pub(crate) struct Heap<K> {
    entries: Vec<Entry<K>>,
    places: Vec<u32>,
}

impl<K> Default for Heap<K> {
    fn default() -> Self {
        Self { entries: Vec::new(), places: Vec::new() }
    }
}

impl<K: Ord + Copy> Heap<K> {
    /// Makes room for the items below `items`.
    pub(crate) fn admit(&mut self, items: usize) {
        assert!(items < ABSENT as usize, "a collection holds fewer than 2^32 members");
        self.places.resize(items, ABSENT);
    }

    /// Replaces the contents. The order suits either value of `TIES`.
    pub(crate) fn refill(&mut self, items: usize, entries: impl Iterator<Item = Entry<K>>) {
        self.places.clear();
        self.admit(items);
        self.entries.clear();
        self.entries.extend(entries);
        self.restore::<true>();
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub(crate) fn first(&self) -> Option<Entry<K>> {
        self.entries.first().copied()
    }

    pub(crate) fn entries(&self) -> &[Entry<K>] {
        &self.entries
    }

    /// Appends the items that share the first key, and leaves them in the heap.
    #[inline(always)]
    pub(crate) fn gather_first(&self, items: &mut Vec<u32>) {
        let Some(first) = self.first() else { return };
        items.push(first.item);
        if self.children(0).iter().fold(false, |tied, child| tied | (child.key == first.key)) {
            self.gather_below(0, first.key, items);
        }
    }

    fn gather_below(&self, place: usize, key: K, items: &mut Vec<u32>) {
        for (offset, child) in self.children(place).iter().enumerate() {
            if child.key == key {
                items.push(child.item);
                self.gather_below(place * ARITY + 1 + offset, key, items);
            }
        }
    }

    /// Appends the items whose keys are below `end`.
    pub(crate) fn gather_before(&self, end: K, items: &mut Vec<u32>) {
        let mut places = vec![0];
        while let Some(place) = places.pop() {
            if let Some(entry) = self.entries.get(place).filter(|entry| entry.key < end) {
                items.push(entry.item);
                places.extend((1..=ARITY).map(|child| place * ARITY + child));
            }
        }
    }

    /// Removes every entry with `key`, in time linear in the heap's size.
    pub(crate) fn remove_all(&mut self, key: K) {
        self.entries.retain(|entry| {
            self.places[entry.item as usize] = ABSENT;
            entry.key != key
        });
        self.restore::<false>();
    }

    /// Inserts `item`, or moves it.
    #[inline]
    pub(crate) fn set<const TIES: bool>(&mut self, item: u32, key: K) {
        let entry = Entry { key, item };
        match self.places[item as usize] {
            ABSENT => {
                self.entries.push(entry);
                self.sift_up::<TIES>(self.entries.len() - 1, entry);
            }
            place => self.replace::<TIES>(place as usize, entry),
        }
    }

    /// Removes `item`, if it is there.
    #[inline]
    pub(crate) fn remove<const TIES: bool>(&mut self, item: u32) {
        let place = std::mem::replace(&mut self.places[item as usize], ABSENT);
        if place != ABSENT
            && let Some(last) = self.entries.pop()
            && last.item != item
        {
            self.replace::<TIES>(place as usize, last);
        }
    }

    #[inline(always)]
    fn replace<const TIES: bool>(&mut self, place: usize, entry: Entry<K>) {
        if entry.precedes::<TIES>(self.entries[place]) {
            self.sift_up::<TIES>(place, entry);
        } else {
            self.sift_down::<TIES>(place, entry);
        }
    }

    fn restore<const TIES: bool>(&mut self) {
        for place in (0..self.entries.len()).rev() {
            self.sift_down::<TIES>(place, self.entries[place]);
        }
    }

    #[inline(always)]
    fn children(&self, place: usize) -> &[Entry<K>] {
        let rest = self.entries.get(place * ARITY + 1..).unwrap_or_default();
        &rest[..rest.len().min(ARITY)]
    }

    #[inline(always)]
    fn put(&mut self, place: usize, entry: Entry<K>) {
        self.entries[place] = entry;
        self.places[entry.item as usize] = place as u32;
    }

    #[inline]
    fn sift_up<const TIES: bool>(&mut self, mut place: usize, entry: Entry<K>) {
        while place > 0 {
            let parent = (place - 1) / ARITY;
            let above = self.entries[parent];
            if !entry.precedes::<TIES>(above) {
                break;
            }
            self.put(place, above);
            place = parent;
        }
        self.put(place, entry);
    }

    #[inline]
    fn sift_down<const TIES: bool>(&mut self, mut place: usize, entry: Entry<K>) {
        loop {
            let children = self.children(place);
            let least = if let Ok(four) = <&[Entry<K>; ARITY]>::try_from(children) {
                // A tournament of comparisons turned into indices has no branch to mispredict.
                let left = usize::from(four[1].precedes::<TIES>(four[0]));
                let right = 2 + usize::from(four[3].precedes::<TIES>(four[2]));
                std::hint::select_unpredictable(
                    four[right].precedes::<TIES>(four[left]),
                    right,
                    left,
                )
            } else if children.is_empty() {
                break;
            } else {
                (1..children.len()).fold(0, |least, other| {
                    if children[other].precedes::<TIES>(children[least]) { other } else { least }
                })
            };
            let below = children[least];
            if !below.precedes::<TIES>(entry) {
                break;
            }
            self.put(place, below);
            place = place * ARITY + 1 + least;
        }
        self.put(place, entry);
    }
}
