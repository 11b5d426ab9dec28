//! The members of a large collection that fire soon.
//!
//! Where the tree does not fit in the cache, each change of a date waits for memory several times.
//! A window is found by one scan of the dates, and holds the earliest sixteenth or so. A later date is
//! only stored. Since the order within it is known, members can be fetched many at a time.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::{Match, Schedule};
use crate::Time;
use crate::simulator::prefetch::read_together;

/// How many members are fetched together.
const BATCH: usize = 16;
const SAMPLES: usize = 256;

type Entry = (Time, u32);

/// An entry counts only while its date is the member's own.
#[derive(Clone, Default)]
pub(super) struct Upcoming {
    /// Every member that is due before this date has an entry.
    end: Time,
    /// Those that the scan found, the earliest last.
    sorted: Vec<Entry>,
    /// Those that have been set since.
    late: BinaryHeap<Reverse<Entry>>,
    /// The sorted entries from this place on have been fetched.
    fetched: usize,
}

impl Upcoming {
    /// Moves on to the earliest of `dates`. It fails where a window would not pay for its scan: if
    /// most members are passive, or very many are tied.
    pub(super) fn open(&mut self, dates: &[Time]) -> bool {
        let mut samples: [_; SAMPLES] =
            core::array::from_fn(|nth| dates[nth * (dates.len() / SAMPLES)]);
        self.end = *samples.select_nth_unstable(SAMPLES / 16).1;
        if self.end.is_never() {
            return false;
        }
        self.late.clear();
        self.sorted.clear();
        let due = dates.iter().copied().zip(0..).filter(|(date, _)| *date < self.end);
        self.sorted.extend(due.take(dates.len() / 4));
        self.sorted.sort_unstable_by_key(|(date, member)| {
            Reverse(u128::from(date.ticks()) << 32 | u128::from(*member))
        });
        self.fetched = self.sorted.len();
        (dates.len() / 128..dates.len() / 4).contains(&self.sorted.len())
    }

    #[inline]
    pub(super) fn set(&mut self, member: u32, date: Time) {
        if date < self.end {
            self.late.push(Reverse((date, member)));
        }
    }

    /// The earliest entry that counts. `None` if it is time for another window.
    #[inline]
    pub(super) fn first(&mut self, dates: &[Time]) -> Option<Entry> {
        let is_void = |(date, member): Entry| dates[member as usize] != date;
        while self.sorted.pop_if(|entry| is_void(*entry)).is_some() {}
        while self.late.peek().is_some_and(|entry| is_void(entry.0)) {
            self.late.pop();
        }
        match (self.sorted.last(), self.late.peek()) {
            (Some(sorted), Some(Reverse(late))) => Some(*sorted.min(late)),
            (sorted, late) => sorted.or(late.map(|entry| &entry.0)).copied(),
        }
    }

    /// Takes out the members that are due at `first`, and appends them in order.
    #[inline]
    pub(super) fn take(&mut self, dates: &[Time], first: Time, members: &mut Vec<u32>) {
        while let Some(entry) = self.first(dates).filter(|entry| entry.0 == first) {
            if self.sorted.pop_if(|last| *last == entry).is_none() {
                self.late.pop();
            }
            // One that was put off and brought back has two entries.
            if members.last() != Some(&entry.1) {
                members.push(entry.1);
            }
        }
    }

    /// Whether so many have been set within it that the tree would be faster.
    #[inline]
    pub(super) fn is_crowded(&self, members: usize) -> bool {
        self.late.len() > members / 8
    }

    /// Now and then reads the members that fire next, so that many reads wait for memory together.
    #[inline(never)]
    pub(super) fn prefetch(&mut self, dates: &[Time], fetch: impl Fn(usize) -> Time) {
        let end = self.fetched.min(self.sorted.len());
        if self.sorted.len() <= end + 2 {
            self.fetched = end.saturating_sub(BATCH);
            let members = self.sorted[self.fetched..end].iter().map(|entry| entry.1 as usize);
            read_together(members.map(|member| dates[member].ticks() ^ fetch(member).ticks()));
        }
    }
}

impl Schedule {
    /// Finds the earliest member through a window, if that is worth it.
    #[inline(never)]
    pub(super) fn settle_window(&mut self) -> bool {
        let dates = self.leaves.as_flattened();
        if self.window.is_none() && self.patience > 0 {
            self.patience -= 1;
            return false;
        }
        let window = Some(self.window.get_or_insert_default());
        self.deferring = true;
        let first = window.filter(|window| !window.is_crowded(dates.len())).and_then(|window| {
            window.first(dates).or_else(|| window.open(dates).then(|| window.first(dates))?)
        });
        match first {
            // A search of the dates is a scan, as after a replay.
            Some((date, winner)) => (self.nodes[1], self.replayed) = (Match { date, winner }, true),
            // Each try costs a pass over the tree, so the next is a long way off.
            None => {
                self.close_window();
                self.patience = 4 * self.nodes.len();
            }
        }
        first.is_some()
    }

    /// Goes back to the tree, for long enough to pay for the change.
    #[cold]
    pub(super) fn close_window(&mut self) {
        self.patience = self.nodes.len() / 16;
        if self.window.take().is_some() {
            (self.deferring, self.stale) = (true, true);
        }
    }
}
