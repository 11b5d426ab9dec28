//! What the simulators report to the root.

use super::fault::{Cause, Fault};
#[cfg(feature = "std")]
use crate::inspect::changes::ChangeLog;
use crate::inspect::hooks::Identity;
use crate::routing::pending::{Observer, PendingRequests, Round};
use crate::{BoxError, ErrorKind};

/// A model has asked to stop the run.
pub(crate) const STOP: u8 = 1;
/// Something has gone wrong.
pub(crate) const FAULT: u8 = 1 << 1;
/// Requests wait for their answers.
pub(crate) const REQUESTS: u8 = 1 << 2;
/// Observations wait for their answers.
pub(crate) const OBSERVATIONS: u8 = 1 << 3;
/// An observation has been answered at this date.
pub(crate) const OBSERVED: u8 = 1 << 4;
/// Something that a view watches has changed at this date.
pub(crate) const CHANGED: u8 = 1 << 5;

/// Questions of either sort wait.
pub(crate) const QUESTIONS: u8 = REQUESTS | OBSERVATIONS;
/// Each transition must check that it perturbs no observation, so the steps are not plain.
pub(crate) const OBSERVING: u8 = OBSERVATIONS | OBSERVED;

/// The state of a run that belongs to no one model.
#[derive(Clone, Default)]
pub struct Signals {
    /// The constants above, in one byte, so that after an ordinary step the root makes one test.
    pub(crate) flags: u8,
    fault: Option<Fault>,
    pub(crate) pending: PendingRequests,
    #[cfg(feature = "std")]
    pub(crate) changes: ChangeLog,
    /// A fork has none, so while there are any the steps stay on one thread.
    #[cfg(feature = "std")]
    pub(crate) summaries: crate::view::kept::KeptSummaries,
}

impl Signals {
    #[inline(always)]
    pub(crate) fn any(&self, flags: u8) -> bool {
        self.flags & flags != 0
    }

    #[inline(always)]
    pub(crate) fn has_fault(&self) -> bool {
        self.any(FAULT)
    }

    /// Notes a fault, unless there is an earlier one.
    #[cold]
    pub(crate) fn raise(&mut self, fault: Fault) {
        self.flags |= FAULT;
        self.fault.get_or_insert(fault);
    }

    pub(crate) fn take_fault(&mut self) -> Option<Fault> {
        self.flags &= !FAULT;
        self.fault.take()
    }

    #[cold]
    pub(crate) fn fail(&mut self, culprit: Identity, kind: ErrorKind) {
        self.raise(Fault { culprit: Some(culprit), cause: Cause::Plain(kind) });
    }

    #[cold]
    pub(crate) fn monitor_failed(&mut self, error: BoxError) {
        self.raise(Fault::of_monitor(error));
    }

    /// Notes that a question has been asked, and gives its serial number.
    #[inline]
    pub(crate) fn ask(&mut self, observation: bool) -> u64 {
        self.flags |= if observation { OBSERVATIONS } else { REQUESTS };
        self.pending.asked += 1;
        self.pending.asked - 1
    }

    /// Takes what is to be answered next: all requests or, if there is none, all observations.
    #[inline]
    pub(crate) fn next_round<const PLAIN: bool>(&mut self) -> Round {
        // No plain step begins while an observation waits.
        let observations = !PLAIN && !self.any(REQUESTS);
        self.flags &= !if observations { OBSERVATIONS } else { REQUESTS };
        Round { observations, before: u64::MAX, last: PLAIN || !self.any(OBSERVATIONS) }
    }

    /// Records an observation, and gives the stamp that the observed atomic is to carry.
    pub(crate) fn stamp(&mut self, observer: Observer) -> u64 {
        self.flags |= OBSERVED;
        self.pending.stamp(observer)
    }

    /// Forgets what counts only until the date is over.
    #[inline]
    pub(crate) fn close_date(&mut self) {
        self.flags &= !(OBSERVED | CHANGED);
        self.pending.observers.clear();
        #[cfg(feature = "std")]
        self.changes.close_date();
    }

    /// The signals for a share of a plain step, on another thread.
    #[cfg(feature = "std")]
    pub(crate) fn fork(&self) -> Self {
        Self { flags: self.flags & !FAULT, pending: self.pending.clone(), ..Self::default() }
    }

    /// Takes in what a fork has been told. The questions of two threads may share numbers, since
    /// only those of one asker are ever compared.
    #[cfg(feature = "std")]
    pub(crate) fn merge(&mut self, fork: Self) {
        self.flags |= fork.flags;
        self.fault = self.fault.take().or(fork.fault);
        self.pending.asked = self.pending.asked.max(fork.pending.asked);
        self.changes.merge(fork.changes);
    }
}
