use alloc::collections::BTreeMap;

use rand::{RngExt, SeedableRng};

use super::*;

#[test]
fn it_gives_its_keys_in_order_after_any_changes() {
    let mut rng = rand_xoshiro::SplitMix64::seed_from_u64(0);
    for size in 1..100 {
        let (mut heap, mut keys) = (Heap::default(), BTreeMap::new());
        heap.admit(size as usize);
        for _ in 0..4 * size {
            let (item, key) = (rng.random_range(0..size), rng.random_range(0..1000));
            if key < 200 && keys.remove(&item).is_some() {
                heap.remove(item);
            } else {
                keys.insert(item, key);
                heap.set(item, key);
            }
        }
        while let Some(HeapEntry { key, item }) = heap.first() {
            assert_eq!(Some(&key), keys.values().min());
            assert_eq!(keys.remove(&item), Some(key));
            heap.remove(item);
        }
        assert!(keys.is_empty());
    }
}
