//! How inputs are taken, and what becomes of a job as it arrives.

use devs_runtime::rand::RngExt;
use devs_runtime::{Payload, RandomStream, Time};

use super::ticket::Terms;
use super::{Discipline, Facility, FacilityInput, FacilityOutput, Ticket};
use crate::queueing::{Prioritised, QueueingError, Timing, VisitOutcome};

impl<J: Prioritised + PartialEq + Payload + Sync, T: Timing<J>, P: Timing<J>> Facility<J, T, P> {
    /// Takes a bag: first what frees places, then the offers, then the arrivals by their ranks.
    #[inline(never)]
    pub(super) fn take_all(
        &mut self,
        inputs: Vec<FacilityInput<J>>,
        now: Time,
        rng: &mut RandomStream,
    ) -> Result<(), QueueingError> {
        let mut arrivals = Vec::new();
        for input in inputs {
            match input {
                FacilityInput::Arrive(job) => arrivals.push(job),
                FacilityInput::Offer(job) => self.offered.push_back(job),
                FacilityInput::Release(job) => self.unblock(&job, now),
                FacilityInput::SetServers(servers) => {
                    self.check_servers(servers)?;
                    self.servers = servers;
                }
            }
        }
        self.settle(now, rng);
        self.reschedule(now);
        arrivals.sort_by_key(|job| self.rank(job));
        arrivals.into_iter().for_each(|job| self.admit(job, now, rng));
        Ok(())
    }

    fn unblock(&mut self, job: &J, now: Time) {
        let place = self.blocked.iter().position(|ticket| ticket.job == *job);
        if let Some(ticket) = place.and_then(|place| self.blocked.remove(place)) {
            self.vacate(ticket.server);
            let last = [Time::ZERO, now - ticket.since];
            self.outbox.push(FacilityOutput::Visit(ticket.record(VisitOutcome::Served, now, last)));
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
    fn terms(&mut self, job: &J, now: Time, rng: &mut RandomStream) -> Terms {
        let work = self.service.draw(job, rng);
        let deadline = now.saturating_add(self.patience.draw(job, rng));
        let is_lifo = matches!(self.policy.discipline, Discipline::Lifo);
        let turn = (self.rank(job), if is_lifo { !self.arrivals } else { self.arrivals });
        self.arrivals += 1;
        Terms { turn, deadline, work }
    }

    #[inline(always)]
    fn has_room(&self) -> bool {
        self.policy.capacity.is_none_or(|room| self.line.len() < room)
    }

    #[inline(always)]
    pub(super) fn admit(&mut self, job: J, now: Time, rng: &mut RandomStream) {
        let terms = self.terms(&job, now, rng);
        let ticket = move || Ticket::new(job, terms, now);
        if self.is_simple && self.occupied < self.servers {
            self.occupied += 1;
            self.serve_with(terms.work, terms.turn, now, ticket);
        } else if self.is_simple && self.has_room() {
            self.next_other = self.next_other.min(terms.deadline);
            self.line.push_with(terms.turn, ticket);
        } else {
            self.admit_by_every_rule(ticket(), now, rng);
            self.reschedule(now);
        }
    }

    #[inline(never)]
    fn admit_by_every_rule(&mut self, ticket: Ticket<J>, now: Time, rng: &mut RandomStream) {
        let chances = &self.policy.baulking;
        let baulks = chances.get(self.line.len()).or(chances.last()).copied();
        if self.has_free_server() || self.preempt(ticket.turn.0, now) {
            self.begin(ticket, now);
        } else if baulks.is_some_and(|chance| rng.random_bool(chance)) {
            self.turn_away(&ticket, VisitOutcome::Baulked, now);
        } else if self.has_room() {
            self.line.push(ticket);
        } else if self.policy.displaces
            && let Some(last) = self.line.last_turn().filter(|last| last.0 > ticket.turn.0)
            && let Some(displaced) = self.line.remove(last)
        {
            self.turn_away(&displaced, VisitOutcome::Displaced, now);
            self.line.push(ticket);
        } else {
            self.turn_away(&ticket, VisitOutcome::Rejected, now);
        }
    }

    /// Takes in the offered jobs, in their order, while there is room.
    pub(super) fn accept_offers(&mut self, now: Time, rng: &mut RandomStream) {
        while let Some(rank) = self.offered.front().map(|job| self.rank(job)) {
            let starts = self.has_free_server() || self.preempt(rank, now);
            let fits = starts || self.has_room();
            let Some(job) = self.offered.pop_front_if(|_| fits) else { break };
            self.outbox.push(FacilityOutput::Accept(job.clone()));
            let terms = self.terms(&job, now, rng);
            let ticket = Ticket::new(job, terms, now);
            if starts { self.begin(ticket, now) } else { self.line.push(ticket) }
        }
    }

    pub(super) fn refusal(
        ticket: &Ticket<J>,
        outcome: VisitOutcome,
        now: Time,
    ) -> [FacilityOutput<J>; 2] {
        let visit = ticket.record(outcome, now, [Time::ZERO; 2]);
        [FacilityOutput::Visit(visit), FacilityOutput::Reject(ticket.job.clone())]
    }

    pub(super) fn turn_away(&mut self, ticket: &Ticket<J>, outcome: VisitOutcome, now: Time) {
        self.outbox.extend(Self::refusal(ticket, outcome, now));
    }
}
