//! Telling views what has changed at a date, without following each event.
//!
//! A view gives a number to each model that it watches. A model that has one logs it when it
//! changes, and the root then has the date settled. The numbers belong to the simulation, so any
//! number of views share them.

use alloc::vec::Vec;
use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};

use super::Part;
use crate::simulator::protocol::Simulator;
use crate::simulator::signals::{CHANGED, Signals};
use crate::{Segment, Time};

/// How views have marked a model. It is set through a shared reference, since that is all that a view
/// has.
///
/// The low half is the model's number, and the high half the link to its kept summaries; each may be
/// zero. They share a word so that a model that nobody watches makes one test.
#[derive(Default)]
pub struct Slot(AtomicU64);

impl Clone for Slot {
    fn clone(&self) -> Self {
        Self(self.0.load(Relaxed).into())
    }
}

impl Slot {
    #[inline(always)]
    pub(crate) fn is_marked(&self) -> bool {
        self.0.load(Relaxed) != 0
    }

    #[inline(always)]
    fn number(&self) -> u32 {
        self.0.load(Relaxed) as u32
    }

    #[inline(always)]
    pub(crate) fn summary(&self) -> usize {
        (self.0.load(Relaxed) >> 32) as usize
    }

    fn set(&self, number: u32, summary: usize) {
        self.0.store((summary as u64) << 32 | u64::from(number), Relaxed);
    }

    /// Replaces the link, and gives the one that it had.
    pub(crate) fn link_summary(&self, link: usize) -> usize {
        let before = self.summary();
        self.set(self.number(), link);
        before
    }

    #[inline(always)]
    pub(crate) fn note_transition(&self, signals: &mut Signals) {
        if let number @ 1.. = self.number() {
            signals.flags |= CHANGED;
            let log = &mut signals.changes.transitions;
            if log.len() == log.capacity() {
                make_room(log);
            }
            log.push(number);
        }
    }

    pub(crate) fn note_structure(&self, signals: &mut Signals, member: Option<Segment>) {
        if let number @ 1.. = self.number() {
            signals.flags |= CHANGED;
            signals.changes.structure.push((number, member));
        }
    }

    fn clear_number(&self) {
        self.set(0, self.summary());
    }
}

/// Keeps the log of a date with many steps as short as the number of models.
#[cold]
fn make_room(log: &mut Vec<u32>) {
    log.sort_unstable();
    log.dedup();
    log.reserve(log.len() + 8);
}

/// What has changed at this date, of all that is watched.
#[derive(Default)]
pub(crate) struct ChangeLog {
    /// The atomics that have made transitions.
    pub(crate) transitions: Vec<u32>,
    /// The coupled models whose links have changed, or that a member has joined or left.
    pub(crate) structure: Vec<(u32, Option<Segment>)>,
    /// Whether steps have been taken at this date with nobody watching.
    pub(crate) incomplete: bool,
    /// Differs between simulations, and after the numbers are taken back. It is given when asked for.
    epoch: AtomicU64,
    /// How many dates have changed the structure.
    restructurings: u64,
    given: AtomicU32,
    /// How many numbers were in use when it was last looked.
    needed: u32,
    claimed: AtomicBool,
}

impl Clone for ChangeLog {
    fn clone(&self) -> Self {
        Self {
            transitions: self.transitions.clone(),
            structure: self.structure.clone(),
            given: self.given.load(Relaxed).into(),
            needed: self.needed,
            ..Self::default()
        }
    }
}

impl ChangeLog {
    /// The number of the model that has `slot`, which gets one if need be.
    pub(crate) fn number(&self, slot: &Slot) -> usize {
        if slot.number() == 0 {
            slot.set(self.given.fetch_add(1, Relaxed) + 1, slot.summary());
        }
        slot.number() as usize
    }

    /// Says that a view is there. As long as the answer is what the view expects, so is the model.
    pub(crate) fn claim(&self) -> (u64, u64) {
        static EPOCHS: AtomicU64 = AtomicU64::new(1);
        self.claimed.store(true, Relaxed);
        if self.epoch.load(Relaxed) == 0 {
            self.epoch.store(EPOCHS.fetch_add(1, Relaxed), Relaxed);
        }
        self.version()
    }

    #[inline]
    pub(crate) fn version(&self) -> (u64, u64) {
        (self.epoch.load(Relaxed), self.restructurings)
    }

    pub(crate) fn is_in_use(&self) -> bool {
        self.given.load(Relaxed) > 0
    }

    /// Whether models have numbers that no view has claimed since this was last asked.
    pub(crate) fn is_abandoned(&mut self) -> bool {
        !core::mem::take(self.claimed.get_mut()) && self.is_in_use()
    }

    /// Whether most numbers may be those of members that have gone.
    pub(crate) fn is_sparse(&mut self) -> bool {
        let given = *self.given.get_mut();
        if self.needed == 0 {
            self.needed = given;
        }
        given / 2 > self.needed.saturating_add(512)
    }

    #[inline]
    pub(crate) fn close_date(&mut self) {
        self.transitions.clear();
        self.incomplete = false;
    }

    pub(crate) fn close_structure(&mut self) {
        self.restructurings += u64::from(!self.structure.is_empty());
        self.structure.clear();
    }

    pub(crate) fn merge(&mut self, fork: Self) {
        self.transitions.extend(fork.transitions);
        self.structure.extend(fork.structure);
        if self.transitions.len() / 2 > *self.given.get_mut() as usize {
            make_room(&mut self.transitions);
        }
    }
}

/// Leaves every model without a number.
#[cold]
pub(crate) fn take_numbers_back(top: &impl Simulator, signals: &mut Signals) {
    signals.changes = ChangeLog::default();
    if let Some(top) = top.inspect() {
        let top = Part::new(top, Time::ZERO, signals, None);
        top.walk(|_, part| part.inner.slot().into_iter().for_each(Slot::clear_number));
    }
}
