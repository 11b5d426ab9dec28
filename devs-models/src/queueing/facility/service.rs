//! How services begin, end and are cut short.

use devs_runtime::{Cx, Payload, Time};

use super::failures::MOST_SERVERS;
use super::{Discipline, Facility, FacilityOutput, OnInterrupt, Ticket};
use crate::queueing::{Prioritised, Timing, VisitOutcome, horizon};

impl<J: Prioritised + PartialEq + Payload + Sync, T: Timing<J>, P: Timing<J>> Facility<J, T, P> {
    #[inline(always)]
    fn next_end(&self) -> Time {
        self.serving.first().map_or(Time::NEVER, |((date, _), _)| date)
    }

    #[inline(always)]
    pub(super) fn next_date(&self) -> Time {
        let change = self.failures.as_ref().map_or(Time::NEVER, |failures| failures.next);
        self.next_end().min(self.line.next_deadline()).min(self.roster_change).min(change)
    }

    /// The outputs of the jobs whose service or patience ends at `now`.
    #[inline(always)]
    pub(super) fn leaving(&self, now: Time, mut send: impl FnMut(FacilityOutput<J>)) {
        self.serving.for_each_up_to((now, u64::MAX), |ticket| {
            send(FacilityOutput::Depart(ticket.job.clone()));
            if !self.policy.blocks {
                let last = [ticket.work, Time::ZERO];
                send(FacilityOutput::Visit(ticket.record(VisitOutcome::Served, now, last)));
            }
        });
        if self.line.next_deadline() == now {
            for ticket in self.line.expiring(now) {
                send(FacilityOutput::Reject(ticket.job.clone()));
                let record = ticket.record(VisitOutcome::Reneged, now, [Time::ZERO; 2]);
                send(FacilityOutput::Visit(record));
            }
        }
    }

    /// Does what is due now, once [`leaving`](Self::leaving) has been sent.
    #[inline(always)]
    pub(super) fn advance(&mut self, cx: &mut Cx<Self>) {
        let now = cx.now();
        while self.next_end() == now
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
            self.follow_roster(cx);
        }
        if self.failures.as_ref().is_some_and(|failures| failures.next == now) {
            self.fail_and_repair(cx);
        }
        self.settle(cx);
    }

    /// Classic DEVS may bring an input before an event of the same date. The event still goes first.
    #[cold]
    pub(super) fn catch_up(&mut self, cx: &mut Cx<Self>) {
        while self.next_date() == cx.now() {
            self.leaving(cx.now(), |output| cx.send(output));
            self.advance(cx);
        }
    }

    /// Leaves no server to be sent home, no job waiting that could be served, and no offer that fits.
    #[inline(always)]
    pub(super) fn settle(&mut self, cx: &mut Cx<Self>) {
        if self.policy.at_shift_end.is_some() || self.failures.is_some() {
            self.end_shifts(cx);
        }
        while self.line.len() > 0
            && (self.has_free_server() || self.preempt_for_first(cx))
            && let Some(ticket) = self.line.pop()
        {
            self.begin(ticket, cx.now());
        }
        if !self.offered.is_empty() {
            self.accept_offers(cx);
        }
    }

    fn end_shifts(&mut self, cx: &mut Cx<Self>) {
        while let Some(rule) = self.policy.at_shift_end
            && self.occupied > self.servers
            && let Some((key, _)) = self.last_in_turn()
        {
            self.interrupt(key, rule, cx);
        }
        if let Some(failures) = &mut self.failures {
            failures.staff(self.servers, cx.now(), cx.rng());
        }
    }

    pub(super) fn follow_roster(&mut self, cx: &mut Cx<Self>) {
        let (&servers, change) = self.roster.holding(cx.now());
        self.roster_change = change;
        self.resize(servers, cx);
    }

    pub(super) fn resize(&mut self, servers: usize, cx: &mut Cx<Self>) {
        if self.failures.is_some() && servers > MOST_SERVERS {
            cx.fail(format!("at most {MOST_SERVERS} servers can have failures"));
        } else {
            self.servers = servers;
        }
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
    fn serve(&mut self, mut ticket: Ticket<J>, now: Time) {
        (ticket.since, ticket.deadline) = (now, Time::NEVER);
        self.serving.insert((horizon::after(now, ticket.work), ticket.turn.1), ticket);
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
    fn preempt_for_first(&mut self, cx: &mut Cx<Self>) -> bool {
        matches!(self.policy.discipline, Discipline::Preemptive(_))
            && self.line.first_turn().is_some_and(|(rank, _)| self.preempt(rank, cx))
    }

    /// Frees a server for a job of this rank, if the discipline allows. While more servers have jobs
    /// than there are to be, one that was freed would go home.
    pub(super) fn preempt(&mut self, rank: u64, cx: &mut Cx<Self>) -> bool {
        let Discipline::Preemptive(rule) = self.policy.discipline else { return false };
        let last =
            self.last_in_turn().filter(|last| last.1 > rank && self.occupied <= self.servers);
        last.inspect(|&(key, _)| self.interrupt(key, rule, cx)).is_some()
    }

    /// Takes a job off its server.
    fn interrupt(&mut self, key: (Time, u64), rule: OnInterrupt, cx: &mut Cx<Self>) {
        let Some(mut ticket) = self.serving.remove(key) else { return };
        ticket.stop(cx.now(), rule);
        self.vacate(ticket.server);
        match rule {
            OnInterrupt::Leave => Self::turn_away(&ticket, VisitOutcome::Interrupted, cx),
            OnInterrupt::Resume | OnInterrupt::Restart => self.line.push(ticket),
        }
    }

    fn fail_and_repair(&mut self, cx: &mut Cx<Self>) {
        let now = cx.now();
        while let Some(failures) = &mut self.failures
            && let Some((server, is_down)) = failures.change(now, cx.rng())
        {
            let rule = failures.rule;
            if is_down {
                self.fail_server(server, rule, cx);
            } else if let Some(place) = self.stalled.iter().position(|job| job.server == server) {
                let mut ticket = self.stalled.remove(place);
                ticket.down += now - ticket.since;
                self.serve(ticket, now);
            }
        }
    }

    fn fail_server(&mut self, server: usize, rule: OnInterrupt, cx: &mut Cx<Self>) {
        let on_it = self.serving.iter().find(|(_, ticket)| ticket.server == server);
        let Some(key) = on_it.map(|(key, _)| key) else { return };
        if rule == OnInterrupt::Leave {
            self.interrupt(key, rule, cx);
        } else if let Some(mut ticket) = self.serving.remove(key) {
            ticket.stop(cx.now(), rule);
            self.stalled.push(ticket);
        }
    }
}
