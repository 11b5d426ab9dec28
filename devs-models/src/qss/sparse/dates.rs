//! A date for each reader, and the first of them.

use std::hint::select_unpredictable;

use devs_runtime::Time;

/// A heap of four children to a node, which knows where each reader is. A tie goes to the lower
/// number, so the order does not depend on the heap's history, which is not stored.
#[derive(Clone)]
pub(super) struct DueDates {
    /// Each entry has the ticks above the reader. Four that never come fill the last family.
    heap: Vec<u128>,
    places: Vec<u32>,
}

#[inline(always)]
fn entry(date: Time, reader: usize) -> u128 {
    u128::from(date.ticks()) << 64 | reader as u128
}

#[inline(always)]
fn parts(entry: u128) -> (Time, usize) {
    (Time::from_ticks((entry >> 64) as u64), entry as usize)
}

impl DueDates {
    pub(super) fn new(readers: usize) -> Self {
        // Among dates that never come, any order will do. This one parts neighbours, which are
        // often busy together, and would otherwise all rise along one deep branch.
        let mut order: Vec<_> = (0..readers).collect();
        order.sort_unstable_by_key(|reader| reader.reverse_bits());
        let mut places = vec![0; readers];
        (0..).zip(&order).for_each(|(place, &reader)| places[reader] = place);
        let entries = order.into_iter().map(|reader| entry(Time::NEVER, reader));
        Self { heap: entries.chain([u128::MAX; 4]).collect(), places }
    }

    #[inline(always)]
    pub(super) fn first(&self) -> (Time, usize) {
        parts(self.heap[0])
    }

    pub(super) fn get(&self, reader: usize) -> Time {
        parts(self.heap[self.places[reader] as usize]).0
    }

    #[inline(always)]
    pub(super) fn set(&mut self, reader: usize, date: Time) {
        let (heap, places) = (&mut self.heap[..], &mut self.places[..]);
        let (new, mut place) = (entry(date, reader), places[reader] as usize);
        let mut put = |heap: &mut [u128], place: usize, entry: u128| {
            (heap[place], places[parts(entry).1]) = (entry, place as u32);
        };
        if new < heap[place] {
            while place > 0 && new < heap[(place - 1) / 4] {
                put(heap, place, heap[(place - 1) / 4]);
                place = (place - 1) / 4;
            }
        } else {
            let earlier = |one: (u128, usize), other: (u128, usize)| {
                select_unpredictable(other.0 < one.0, other, one)
            };
            while let Some(&[a, b, c, d]) = heap.get(4 * place + 1..4 * place + 5) {
                let (least, child) = earlier(earlier((a, 1), (b, 2)), earlier((c, 3), (d, 4)));
                if new <= least {
                    break;
                }
                put(heap, place, least);
                place = 4 * place + child;
            }
        }
        put(heap, place, new);
    }
}
