//! Which questions are waiting in the whole run, and who has observed whom at this date.

use crate::Segment;

/// The run's account of questions.
#[derive(Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Ledger {
    /// How many questions have been asked.
    pub(crate) asked: u64,
    requests_waiting: bool,
    observations_waiting: bool,
    /// How many observations have been answered.
    stamps: u64,
    /// Who made each observation that has been answered at this date.
    #[cfg_attr(feature = "serde", serde(skip))]
    observers: Vec<Observer>,
}

/// An asker, as seen from the atomic that it observed.
#[derive(Clone, Copy)]
pub(crate) struct Observer {
    /// How many levels above the observed atomic the two have their common parent.
    pub(crate) levels_up: usize,
    pub(crate) asker: Segment,
}

impl Ledger {
    #[inline]
    pub(crate) fn waiting(&self) -> bool {
        self.requests_waiting || self.observations_waiting
    }

    /// Whether an observation has been asked at this date. From then on its steps are not plain,
    /// since each transition must check that it perturbs none.
    #[inline]
    pub(crate) fn observing(&self) -> bool {
        self.observations_waiting || !self.observers.is_empty()
    }

    /// Takes what is to be answered next: all requests or, if there is none, all observations.
    #[inline]
    pub(crate) fn next_round<const PLAIN: bool>(&mut self) -> Round {
        let observations = !std::mem::take(&mut self.requests_waiting);
        if PLAIN {
            // No plain step begins while an observation waits.
            return Round { observations: false, before: u64::MAX, last: true };
        }
        self.observations_waiting &= !observations;
        Round { observations, before: u64::MAX, last: !self.observations_waiting }
    }

    /// Takes in what a copy of this ledger has learnt on another thread. The questions of two
    /// threads may share numbers, since only those of one asker are ever compared.
    pub(crate) fn merge(&mut self, copy: &Self) {
        self.asked = self.asked.max(copy.asked);
        self.requests_waiting |= copy.requests_waiting;
        self.observations_waiting |= copy.observations_waiting;
    }

    /// Notes that a question has been asked, and gives its serial number.
    #[inline]
    pub(super) fn ask(&mut self, observation: bool) -> u64 {
        self.observations_waiting |= observation;
        self.requests_waiting |= !observation;
        self.asked += 1;
        self.asked - 1
    }

    /// Records an observation, and gives the stamp that the observed atomic is to carry.
    pub(super) fn stamp(&mut self, observer: Observer) -> u64 {
        self.observers.push(observer);
        self.stamps += 1;
        self.stamps
    }

    pub(crate) fn close_date(&mut self) {
        self.observers.clear();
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
    pub(super) observations: bool,
    /// Only those asked before this one.
    pub(super) before: u64,
    /// Whether no question is left afterwards.
    pub(crate) last: bool,
}
