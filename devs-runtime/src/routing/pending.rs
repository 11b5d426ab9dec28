//! How many questions have been asked in the whole run, and who has observed whom at this date.

use alloc::vec::Vec;

use crate::Segment;

/// The run's account of questions.
#[derive(Clone, Default)]
pub(crate) struct PendingRequests {
    /// How many questions have been asked.
    pub(crate) asked: u64,
    /// How many observations have been answered.
    pub(crate) stamps: u64,
    /// Who made each observation that has been answered at this date.
    pub(crate) observers: Vec<Observer>,
}

/// An asker, as seen from the atomic that it observed.
#[derive(Clone, Copy)]
pub(crate) struct Observer {
    /// How many levels above the observed atomic the two have their common parent.
    pub(crate) levels_up: usize,
    pub(crate) asker: Segment,
}

impl PendingRequests {
    pub(crate) fn stamp(&mut self, observer: Observer) -> u64 {
        self.observers.push(observer);
        self.stamps += 1;
        self.stamps
    }

    /// Who observed the atomic that carries `stamp`, if that was at this date.
    #[inline(always)]
    pub(crate) fn observer(&self, stamp: u64) -> Option<Observer> {
        let later = usize::try_from(self.stamps.checked_sub(stamp)?).ok()?;
        self.observers.iter().rev().nth(later).copied()
    }
}

/// The questions to answer now.
#[derive(Clone, Copy)]
pub struct Round {
    pub(crate) observations: bool,
    /// Only those asked before this one.
    pub(crate) before: u64,
    /// Whether no question is left afterwards.
    pub(crate) last: bool,
}
