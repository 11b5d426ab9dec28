//! How services begin, end and are cut short.

use devs_runtime::{Payload, RandomStream, Time};

use super::ticket::Turn;
use super::{Discipline, Facility, FacilityOutput, OnInterrupt, Ticket};
use crate::queueing::{Prioritised, Timing, VisitOutcome};

impl<J: Prioritised + PartialEq + Payload + Sync, T: Timing<J>, P: Timing<J>> Facility<J, T, P> {
    #[inline(always)]
    fn first_end(&self) -> Time {
        self.serving.first().map_or(Time::NEVER, |((date, _), _)| date)
    }

    #[inline(always)]
    pub(super) fn until_next(&self, now: Time) -> Time {
        let date = self.next_end.min(self.next_other);
        if date.is_never() { date } else { Time::from_ticks(date.ticks() - now.ticks()) }
    }

    /// When patience next runs out, the roster changes, or a server fails or is repaired.
    fn next_change(&self) -> Time {
        let change = self.failures.as_ref().map_or(Time::NEVER, |failures| failures.next);
        self.line.next_deadline().min(self.roster_change).min(change)
    }

    /// Works out `next_end` and `next_other` afresh.
    pub(super) fn reschedule(&mut self, now: Time) {
        self.next_end = self.first_end();
        self.next_other = if self.outbox.is_empty() { self.next_change() } else { now };
    }

    /// The job that departs, if that is all that is due now.
    #[inline(always)]
    pub(super) fn only_departure(&self, now: Time) -> Option<&Ticket<J>> {
        self.serving.alone_up_to((now, u64::MAX)).filter(|_| self.next_other != now)
    }

    /// What [`advance`](Self::advance) comes to in a simple facility, when only services end.
    #[inline(always)]
    pub(super) fn serve_next(&mut self, now: Time) {
        while self.next_end == now {
            self.serving.pop_first();
            (self.occupied, self.next_end) = (self.occupied - 1, self.first_end());
        }
        while self.occupied < self.servers
            && let Some(ticket) = self.line.pop()
        {
            let had_deadline = !ticket.deadline.is_never();
            self.occupied += 1;
            self.serve(ticket, now);
            if had_deadline {
                self.next_other = self.next_change();
            }
        }
    }

    /// The outputs of the jobs whose service or patience ends at `now`.
    #[inline(never)]
    pub(super) fn leaving(&self, now: Time) -> Vec<FacilityOutput<J>> {
        let mut outputs = Vec::new();
        for (_, ticket) in self.serving.iter().take_while(|((date, _), _)| *date == now) {
            outputs
                .extend((!self.policy.blocks).then(|| FacilityOutput::Visit(ticket.served(now))));
            outputs.push(FacilityOutput::Depart(ticket.job.clone()));
        }
        for ticket in self.line.expiring(now) {
            outputs.extend(Self::refusal(ticket, VisitOutcome::Reneged, now));
        }
        outputs
    }

    /// Does what is due now, once [`leaving`](Self::leaving) has been sent.
    #[inline(never)]
    pub(super) fn advance(&mut self, now: Time, rng: &mut RandomStream) {
        while self.first_end() == now
            && let Some(mut ticket) = self.serving.pop_first()
        {
            if self.policy.blocks {
                ticket.stop(now, OnInterrupt::Resume);
                self.blocked.push_back(ticket);
            } else {
                self.vacate(ticket.server);
            }
        }
        if self.line.next_deadline() == now {
            self.line.expire(now);
        }
        if self.roster_change == now {
            self.follow_roster(now);
        }
        if self.failures.as_ref().is_some_and(|failures| failures.next == now) {
            self.fail_and_repair(now, rng);
        }
        self.settle(now, rng);
        self.reschedule(now);
    }

    /// Classic DEVS may bring an input before an event of the same date. The event still goes first.
    #[cold]
    pub(super) fn catch_up(&mut self, now: Time, rng: &mut RandomStream) {
        while self.first_end().min(self.next_change()) == now {
            self.outbox.extend(self.leaving(now));
            self.advance(now, rng);
        }
    }

    /// Leaves no server to be sent home, no job waiting that could be served, and no offer that fits.
    pub(super) fn settle(&mut self, now: Time, rng: &mut RandomStream) {
        if self.policy.at_shift_end.is_some() || self.failures.is_some() {
            self.end_shifts(now, rng);
        }
        while self.line.len() > 0
            && (self.has_free_server() || self.preempt_for_first(now))
            && let Some(ticket) = self.line.pop()
        {
            self.begin(ticket, now);
        }
        if !self.offered.is_empty() {
            self.accept_offers(now, rng);
        }
    }

    fn end_shifts(&mut self, now: Time, rng: &mut RandomStream) {
        while let Some(rule) = self.policy.at_shift_end
            && self.occupied > self.servers
            && let Some((key, _)) = self.last_in_turn()
        {
            self.interrupt(key, rule, now);
        }
        if let Some(failures) = &mut self.failures {
            failures.staff(self.servers, now, rng);
        }
    }

    pub(super) fn follow_roster(&mut self, now: Time) {
        let (&servers, change) = self.roster.holding(now);
        (self.servers, self.roster_change) = (servers, change);
    }

    #[inline(always)]
    pub(super) fn has_free_server(&self) -> bool {
        self.occupied < self.servers
            && self.failures.as_ref().is_none_or(|failures| failures.free().is_some())
    }

    /// Puts a job on a free server.
    #[inline(always)]
    pub(super) fn begin(&mut self, mut ticket: Ticket<J>, now: Time) {
        if let Some(failures) = &mut self.failures {
            ticket.server = failures.free().expect("a server is free");
            failures.set_has_job(ticket.server, true);
        }
        self.occupied += 1;
        self.serve(ticket, now);
    }

    #[inline(always)]
    fn serve(&mut self, ticket: Ticket<J>, now: Time) {
        self.serve_with(ticket.work, ticket.turn, now, || ticket);
    }

    #[inline(always)]
    pub(super) fn serve_with(
        &mut self,
        work: Time,
        turn: Turn,
        now: Time,
        ticket: impl FnOnce() -> Ticket<J>,
    ) {
        let end = now.saturating_add(work);
        self.next_end = self.next_end.min(end);
        let ticket = self.serving.insert_with((end, turn.1), ticket);
        (ticket.since, ticket.deadline) = (now, Time::NEVER);
    }

    #[inline(always)]
    pub(super) fn vacate(&mut self, server: usize) {
        self.occupied -= 1;
        if let Some(failures) = &mut self.failures {
            failures.set_has_job(server, false);
        }
    }

    /// Of the jobs being served, the key and the rank of the one whose turn is the last.
    fn last_in_turn(&self) -> Option<((Time, u64), u64)> {
        let last = self.serving.iter().max_by_key(|(_, ticket)| ticket.turn);
        last.map(|(key, ticket)| (key, ticket.turn.0))
    }

    #[inline(always)]
    fn preempt_for_first(&mut self, now: Time) -> bool {
        matches!(self.policy.discipline, Discipline::Preemptive(_))
            && self.line.first_turn().is_some_and(|(rank, _)| self.preempt(rank, now))
    }

    /// Frees a server for a job of this rank, if the discipline allows. While more servers have jobs
    /// than there are to be, one that was freed would go home.
    pub(super) fn preempt(&mut self, rank: u64, now: Time) -> bool {
        let Discipline::Preemptive(rule) = self.policy.discipline else { return false };
        let last =
            self.last_in_turn().filter(|last| last.1 > rank && self.occupied <= self.servers);
        last.inspect(|&(key, _)| self.interrupt(key, rule, now)).is_some()
    }

    /// Takes a job off its server.
    fn interrupt(&mut self, key: (Time, u64), rule: OnInterrupt, now: Time) {
        let Some(mut ticket) = self.serving.remove(key) else { return };
        ticket.stop(now, rule);
        self.vacate(ticket.server);
        match rule {
            OnInterrupt::Leave => self.turn_away(&ticket, VisitOutcome::Interrupted, now),
            OnInterrupt::Resume | OnInterrupt::Restart => self.line.push(ticket),
        }
    }

    fn fail_and_repair(&mut self, now: Time, rng: &mut RandomStream) {
        while let Some(failures) = &mut self.failures
            && let Some((server, is_down)) = failures.change(now, rng)
        {
            let rule = failures.rule;
            if is_down {
                self.fail_server(server, rule, now);
            } else if let Some(place) = self.stalled.iter().position(|job| job.server == server) {
                let mut ticket = self.stalled.remove(place);
                ticket.down += now - ticket.since;
                self.serve(ticket, now);
            }
        }
    }

    fn fail_server(&mut self, server: usize, rule: OnInterrupt, now: Time) {
        let on_it = self.serving.iter().find(|(_, ticket)| ticket.server == server);
        let Some(key) = on_it.map(|(key, _)| key) else { return };
        if rule == OnInterrupt::Leave {
            self.interrupt(key, rule, now);
        } else if let Some(mut ticket) = self.serving.remove(key) {
            ticket.stop(now, rule);
            self.stalled.push(ticket);
        }
    }
}
