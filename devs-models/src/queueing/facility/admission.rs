//! How inputs are taken, and what becomes of a job as it arrives.

use devs_runtime::rand::RngExt;
use devs_runtime::{Cx, Payload, Time};

use super::{Discipline, Facility, FacilityInput, FacilityOutput, Ticket};
use crate::queueing::{Prioritised, Timing, VisitOutcome, horizon};

impl<J: Prioritised + PartialEq + Payload + Sync, T: Timing<J>, P: Timing<J>> Facility<J, T, P> {
    /// Takes a bag: first what frees places, then the offers, then the arrivals by their ranks.
    pub(super) fn take_all(&mut self, inputs: Vec<FacilityInput<J>>, cx: &mut Cx<Self>) {
        let mut arrivals = Vec::new();
        for input in inputs {
            match input {
                FacilityInput::Arrive(job) => arrivals.push(job),
                FacilityInput::Offer(job) => self.offered.push_back(job),
                FacilityInput::Release(job) => self.unblock(&job, cx),
                FacilityInput::SetServers(servers) => self.resize(servers, cx),
            }
        }
        self.settle(cx);
        arrivals.sort_by_key(|job| self.rank(job));
        arrivals.into_iter().for_each(|job| self.admit(job, cx));
    }

    fn unblock(&mut self, job: &J, cx: &mut Cx<Self>) {
        let place = self.blocked.iter().position(|ticket| ticket.job == *job);
        if let Some(ticket) = place.and_then(|place| self.blocked.remove(place)) {
            self.vacate(ticket.server);
            let last = [Time::ZERO, cx.now() - ticket.since];
            cx.send(FacilityOutput::Visit(ticket.record(VisitOutcome::Served, cx.now(), last)));
        }
    }

    pub(super) fn goes_by_rank(&self) -> bool {
        matches!(self.policy.discipline, Discipline::Priority | Discipline::Preemptive(_))
    }

    #[inline(always)]
    fn rank(&self, job: &J) -> u64 {
        if self.goes_by_rank() { job.rank() } else { 0 }
    }

    #[inline(always)]
    fn ticket(&mut self, job: J, cx: &mut Cx<Self>) -> Ticket<J> {
        let (now, zero) = (cx.now(), Time::ZERO);
        let work = self.service.draw(&job, cx.rng());
        let deadline = horizon::after(now, self.patience.draw(&job, cx.rng()));
        let is_lifo = matches!(self.policy.discipline, Discipline::Lifo);
        let turn = (self.rank(&job), if is_lifo { !self.arrivals } else { self.arrivals });
        self.arrivals += 1;
        let (arrived, since, service, down) = (now, now, zero, zero);
        Ticket { job, turn, arrived, deadline, work, since, service, down, server: 0 }
    }

    #[inline(always)]
    fn has_room(&self) -> bool {
        self.policy.capacity.is_none_or(|room| self.line.len() < room)
    }

    #[inline(always)]
    pub(super) fn admit(&mut self, job: J, cx: &mut Cx<Self>) {
        let ticket = self.ticket(job, cx);
        if self.has_free_server() {
            self.begin(ticket, cx.now());
        } else if self.has_room()
            && self.policy.baulking.is_empty()
            && !matches!(self.policy.discipline, Discipline::Preemptive(_))
        {
            self.line.push(ticket);
        } else {
            self.admit_when_busy(ticket, cx);
        }
    }

    fn admit_when_busy(&mut self, ticket: Ticket<J>, cx: &mut Cx<Self>) {
        let chances = &self.policy.baulking;
        let baulks = chances.get(self.line.len()).or(chances.last()).copied();
        if self.preempt(ticket.turn.0, cx) {
            self.begin(ticket, cx.now());
        } else if baulks.is_some_and(|chance| cx.rng().random_bool(chance)) {
            Self::turn_away(&ticket, VisitOutcome::Baulked, cx);
        } else if self.has_room() {
            self.line.push(ticket);
        } else if self.policy.displaces
            && let Some(last) = self.line.last_turn().filter(|last| last.0 > ticket.turn.0)
            && let Some(displaced) = self.line.remove(last)
        {
            Self::turn_away(&displaced, VisitOutcome::Displaced, cx);
            self.line.push(ticket);
        } else {
            Self::turn_away(&ticket, VisitOutcome::Rejected, cx);
        }
    }

    /// Takes in the offered jobs, in their order, while there is room.
    pub(super) fn accept_offers(&mut self, cx: &mut Cx<Self>) {
        while let Some(rank) = self.offered.front().map(|job| self.rank(job)) {
            let starts = self.has_free_server() || self.preempt(rank, cx);
            let fits = starts || self.has_room();
            let Some(job) = self.offered.pop_front_if(|_| fits) else { break };
            cx.send(FacilityOutput::Accept(job.clone()));
            let ticket = self.ticket(job, cx);
            if starts { self.begin(ticket, cx.now()) } else { self.line.push(ticket) }
        }
    }

    pub(super) fn turn_away(ticket: &Ticket<J>, outcome: VisitOutcome, cx: &mut Cx<Self>) {
        cx.send(FacilityOutput::Reject(ticket.job.clone()));
        cx.send(FacilityOutput::Visit(ticket.record(outcome, cx.now(), [Time::ZERO; 2])));
    }
}
