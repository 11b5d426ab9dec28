//! A job in a facility, with what is known of its stay.

use devs_runtime::Time;

use super::OnInterrupt;
use crate::queueing::{VisitOutcome, VisitRecord};

/// A job's rank, and then its number. The lowest is served first.
pub(super) type Turn = (u64, u64);

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Ticket<J> {
    pub(super) job: J,
    pub(super) turn: Turn,
    pub(super) arrived: Time,
    /// When its patience runs out. `NEVER` once its service has begun.
    pub(super) deadline: Time,
    /// The service that it needed at `since`.
    pub(super) work: Time,
    /// The rest of its whole service: what was done before, and is lost if it restarts.
    kept: Time,
    /// When it last began to be served, to be blocked, or to sit through a repair.
    pub(super) since: Time,
    /// The service and the repairs before `since`.
    pub(super) service: Time,
    pub(super) down: Time,
    /// The server that it is on, if servers can fail.
    pub(super) server: usize,
}

/// What is settled of a job as it arrives.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub(super) turn: Turn,
    pub(super) deadline: Time,
    pub(super) work: Time,
}

impl<J> Ticket<J> {
    #[inline(always)]
    pub(super) fn new(job: J, Terms { turn, deadline, work }: Terms, now: Time) -> Self {
        let [arrived, since] = [now; 2];
        let [kept, service, down] = [Time::ZERO; 3];
        Self { job, turn, arrived, deadline, work, kept, since, service, down, server: 0 }
    }

    /// Ends a stretch of service.
    pub(super) fn stop(&mut self, now: Time, rule: OnInterrupt) {
        let worked = now - std::mem::replace(&mut self.since, now);
        self.service += worked;
        if rule == OnInterrupt::Restart {
            self.work += std::mem::take(&mut self.kept);
        } else {
            (self.work, self.kept) = (self.work - worked, self.kept + worked);
        }
    }

    /// The record of a stay that ends with its service.
    #[inline(always)]
    pub(super) fn served(&self, now: Time) -> VisitRecord<J>
    where
        J: Clone,
    {
        self.record(VisitOutcome::Served, now, [self.work, Time::ZERO])
    }

    /// The record of a stay that ends now, whose last stretch was this much service or blocking.
    #[inline(always)]
    pub(super) fn record(
        &self,
        outcome: VisitOutcome,
        now: Time,
        [served, blocked]: [Time; 2],
    ) -> VisitRecord<J>
    where
        J: Clone,
    {
        let Self { arrived, down, .. } = *self;
        // The stretches do not overlap and all lie before `now`, so nothing can overflow.
        let service = self.service.ticks() + served.ticks();
        let wait = now.ticks() - arrived.ticks() - service - down.ticks() - blocked.ticks();
        let [wait, service] = [wait, service].map(Time::from_ticks);
        VisitRecord { job: self.job.clone(), outcome, arrived, wait, service, down, blocked }
    }
}
