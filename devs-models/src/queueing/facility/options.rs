//! Making a facility.

use std::collections::VecDeque;

use devs_runtime::{Payload, Time};

use super::failures::MOST_SERVERS;
use super::{Discipline, Facility, Failures, OnInterrupt, Policy, UNLIMITED, WaitingLine};
use crate::queueing::error::require;
use crate::queueing::sorted::SortedQueue;
use crate::queueing::{Prioritised, QueueingError, RandomTime, Timetable, Timing};

impl<J: Prioritised + PartialEq + Payload + Sync, T: Timing<J>> Facility<J, T> {
    /// A number of servers, or a roster of them, behind a first-come line with no bound.
    pub fn new(servers: impl Into<Timetable<usize>>, service: T) -> Self {
        Self {
            service,
            patience: RandomTime::NEVER,
            policy: Policy::default(),
            roster: servers.into(),
            next_end: Time::NEVER,
            next_other: Time::NEVER,
            is_simple: false,
            roster_change: Time::NEVER,
            servers: 0,
            occupied: 0,
            arrivals: 0,
            offered: VecDeque::new(),
            line: WaitingLine::new(),
            serving: SortedQueue::default(),
            stalled: Vec::new(),
            blocked: VecDeque::new(),
            failures: None,
            outbox: Vec::new(),
        }
    }

    /// A server for every job.
    pub fn unlimited(service: T) -> Self {
        Self::new(UNLIMITED, service)
    }
}

impl<J: Prioritised + PartialEq + Payload + Sync, T: Timing<J>, P: Timing<J>> Facility<J, T, P> {
    /// Takes the waiting jobs in this order.
    ///
    /// Pre-emption hits the job of the highest rank, and among equals the last in. Unless it leaves,
    /// it goes back to its turn in the line, even if that is full.
    #[must_use]
    pub fn discipline(mut self, discipline: Discipline) -> Self {
        self.policy.discipline = discipline;
        self
    }

    /// Rejects a job that would have to wait when `jobs` are waiting.
    #[must_use]
    pub fn capacity(mut self, jobs: usize) -> Self {
        self.policy.capacity = Some(jobs);
        self
    }

    /// Lets a job that finds the line full take the place of the last in it, if its own rank is
    /// lower. The discipline must be one that goes by rank, or the run fails.
    #[must_use]
    pub fn displacing(mut self) -> Self {
        self.policy.displaces = true;
        self
    }

    /// Has a job that would wait behind `n` others leave at once with the `n`th of these chances,
    /// from 0. The last holds for longer lines too.
    ///
    /// # Panics
    /// If a chance is not from 0 to 1.
    #[must_use]
    #[track_caller]
    pub fn baulking(mut self, chances: impl IntoIterator<Item = f64>) -> Self {
        self.policy.baulking = chances.into_iter().collect();
        for chance in &self.policy.baulking {
            assert!((0.0..=1.0).contains(chance), "a chance must be from 0 to 1, not {chance}");
        }
        self
    }

    /// Has a job renege if its service has not begun within its `patience`.
    pub fn patience<Q: Timing<J>>(self, patience: Q) -> Facility<J, T, Q> {
        Facility {
            service: self.service,
            patience,
            policy: self.policy,
            roster: self.roster,
            next_end: self.next_end,
            next_other: self.next_other,
            is_simple: self.is_simple,
            roster_change: self.roster_change,
            servers: self.servers,
            occupied: self.occupied,
            arrivals: self.arrivals,
            offered: self.offered,
            line: self.line,
            serving: self.serving,
            stalled: self.stalled,
            blocked: self.blocked,
            failures: self.failures,
            outbox: self.outbox,
        }
    }

    /// Cuts services short when there are to be fewer servers than have jobs, the last in turn first.
    ///
    /// Without this those servers finish their jobs, and none starts until there are few enough.
    #[must_use]
    pub fn at_shift_end(mut self, rule: OnInterrupt) -> Self {
        self.policy.at_shift_end = Some(rule);
        self
    }

    /// Has each server fail after `uptime`, whether busy, idle or off duty, and work again after
    /// `repair`. A job that does not leave stays on its server.
    ///
    /// With more than 100,000 servers the run fails.
    ///
    /// # Panics
    /// If the mean of `uptime` is zero.
    #[must_use]
    #[track_caller]
    pub fn failures(
        mut self,
        uptime: impl Into<RandomTime>,
        repair: impl Into<RandomTime>,
        rule: OnInterrupt,
    ) -> Self {
        let uptime = uptime.into();
        assert!(uptime.mean() > Time::ZERO, "the time to a failure must be above zero");
        let can_fail = uptime != RandomTime::NEVER;
        self.failures = can_fail.then(|| Failures::new(uptime, repair.into(), rule));
        self
    }

    /// Keeps a job on its server after `depart`, until an equal job comes to `release`. Couple
    /// `depart` to the next facility's `offer`, and its `accept` to `release`.
    #[must_use]
    pub fn blocking(mut self) -> Self {
        self.policy.blocks = true;
        self
    }

    /// Options come in any order, so they are checked together as the run starts.
    pub(super) fn check_options(&self) -> Result<(), QueueingError> {
        require(!self.policy.displaces || self.goes_by_rank(), || {
            "`displacing` needs the discipline `Priority` or `Preemptive`".into()
        })?;
        self.roster.rows().iter().try_for_each(|row| self.check_servers(row.1))
    }

    pub(super) fn check_servers(&self, servers: usize) -> Result<(), QueueingError> {
        require(self.failures.is_none() || servers <= MOST_SERVERS, || {
            format!("at most {MOST_SERVERS} servers can have failures")
        })
    }

    pub(super) fn has_only_simple_options(&self) -> bool {
        let Policy { discipline, baulking, blocks, at_shift_end, .. } = &self.policy;
        let interrupts = matches!(discipline, Discipline::Preemptive(_))
            || at_shift_end.is_some()
            || self.failures.is_some();
        !interrupts && !blocks && baulking.is_empty()
    }

    pub(in crate::queueing) fn is_blocking(&self) -> bool {
        self.policy.blocks
    }

    pub(in crate::queueing) fn service_mut(&mut self) -> &mut T {
        &mut self.service
    }
}
