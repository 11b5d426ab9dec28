//! Summaries that a simulation keeps by itself, at a fraction of the cost of samples.
//!
//! An atomic's state at the end of a date lasts until its next transition. So it is read just before
//! that one, by code that knows the atomic's type, and the run loop never hears of it. The same
//! states are read as by an on-change view, with the same dates.

use alloc::string::String;
use alloc::vec::Vec;
use core::mem::ManuallyDrop;

use super::series::{Reader, SeriesTable};
use super::summary::RunningSummary;
use super::{Summary, View};
use crate::inspect::Part;
use crate::{Time, Value};

/// An atomic's slot has the link to its first entry. A link is a position plus one, and zero is none.
#[derive(Clone, Default)]
pub(crate) struct KeptSummaries {
    entries: Vec<KeptSummary>,
    views: usize,
}

#[derive(Clone)]
struct KeptSummary {
    /// The date of the atomic's last transition, after which it is still to be read.
    unread: Time,
    /// The link to the next entry of the same atomic.
    link: usize,
    running: RunningSummary,
    warmup: Time,
    reader: Reader,
    path: String,
    view: usize,
    at_finish: bool,
}

impl KeptSummary {
    /// Takes the number that holds from `date` on. Only a change counts, as in a view, so that a mean
    /// is rounded alike.
    #[inline(always)]
    #[expect(clippy::float_cmp, reason = "any difference is a change")]
    fn take(&mut self, date: Time, number: f64) {
        if number != self.running.number {
            self.running.hold_until(date, self.warmup);
            self.running.number = number;
        }
    }

    fn read(&mut self, top: Part<'_>, now: Time) {
        self.reader.read(&Part { now, ..top }, &mut self.running.last, &mut Value::Empty);
        self.take(now, self.running.last.as_f64().unwrap_or(f64::NAN));
    }
}

impl KeptSummaries {
    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Adds the functions of `view`, unless it asks for more than changes or they can come and go.
    pub(crate) fn add(&mut self, view: &View, warmup: Time, top: Part<'_>) -> bool {
        let is_plain = view.watches_changes() && view.period.is_none() && view.kinds.is_empty();
        if !is_plain || view.check(top).is_err() {
            return false;
        }
        let Some(all) = SeriesTable::fixed(view, top) else { return false };
        if u32::try_from(self.entries.len() + all.len()).is_err() {
            return false;
        }
        for (path, reader) in all {
            let slot = reader.atomic(top.inner).and_then(|atomic| atomic.slot());
            self.entries.push(KeptSummary {
                unread: top.now,
                link: slot.map_or(0, |slot| slot.link_summary(self.entries.len() + 1)),
                running: RunningSummary::new(top.now),
                warmup,
                reader,
                path,
                view: self.views,
                at_finish: view.at_finish,
            });
        }
        self.views += 1;
        true
    }

    /// The atomic of the entry at `link` is about to make a transition at `now`. `observe` calls one
    /// of its functions as of a date. Gives the next link.
    #[inline(always)]
    pub(crate) fn before_transition(
        &mut self,
        link: usize,
        now: Time,
        observe: impl FnOnce(usize, Time, [&mut Value; 2]) -> bool,
    ) -> usize {
        let Some(entry) = self.entries.get_mut(link - 1) else { return 0 };
        if entry.unread != now {
            // A number has nothing to drop, and so stays in a register. `last` is read at the end.
            let mut value = ManuallyDrop::new(Value::Empty);
            observe(entry.reader.observation, entry.unread, [&mut value, &mut entry.running.last]);
            let number = value.as_f64().unwrap_or_else(|| {
                core::hint::cold_path();
                drop(ManuallyDrop::into_inner(value));
                f64::NAN
            });
            let date = core::mem::replace(&mut entry.unread, now);
            entry.take(date, number);
        }
        entry.link
    }

    /// Reads what is left to read, by date, and keeps `reading` at that date in case of a panic. If
    /// the run `has_failed`, its last date never ended and is not read.
    pub(crate) fn read_rest(&mut self, top: Part<'_>, has_failed: bool, reading: &mut Time) {
        let mut by_date: Vec<_> = self.entries.iter_mut().collect();
        by_date.sort_by_key(|entry| entry.unread);
        for entry in by_date.into_iter().filter(|entry| !has_failed || entry.unread < top.now) {
            *reading = entry.unread;
            entry.read(top, entry.unread);
        }
        *reading = top.now;
        for entry in self.entries.iter_mut().filter(|entry| entry.at_finish && !has_failed) {
            entry.read(top, top.now);
        }
    }

    /// By view and then by index.
    pub(crate) fn into_summaries(self, end: Time) -> Vec<Vec<Summary>> {
        let mut all = alloc::vec![Vec::new(); self.views];
        for KeptSummary { running, warmup, path, view, .. } in self.entries {
            all[view].push(running.close(path, end, warmup));
        }
        all
    }
}
