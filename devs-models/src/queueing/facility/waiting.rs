//! The line of a facility.

use devs_runtime::Time;

use super::ticket::{Ticket, Turn};
use crate::queueing::sorted::SortedQueue;

/// Jobs by their turns, and by the dates at which they give up.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct WaitingLine<J> {
    tickets: SortedQueue<Turn, Ticket<J>>,
    deadlines: SortedQueue<(Time, Turn), Turn>,
}

impl<J> WaitingLine<J> {
    pub(super) fn new() -> Self {
        Self { tickets: SortedQueue::default(), deadlines: SortedQueue::default() }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.tickets.len()
    }

    pub(super) fn push(&mut self, ticket: Ticket<J>) {
        self.push_with(ticket.turn, || ticket);
    }

    #[inline(always)]
    pub(super) fn push_with(&mut self, turn: Turn, ticket: impl FnOnce() -> Ticket<J>) {
        let deadline = self.tickets.insert_with(turn, ticket).deadline;
        if !deadline.is_never() {
            self.deadlines.insert((deadline, turn), turn);
        }
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<Ticket<J>> {
        self.tickets.pop_first().inspect(|ticket| self.forget_deadline(ticket))
    }

    pub(super) fn remove(&mut self, turn: Turn) -> Option<Ticket<J>> {
        self.tickets.remove(turn).inspect(|ticket| self.forget_deadline(ticket))
    }

    #[inline(always)]
    fn forget_deadline(&mut self, ticket: &Ticket<J>) {
        if !ticket.deadline.is_never() {
            self.deadlines.remove((ticket.deadline, ticket.turn));
        }
    }

    pub(super) fn first_turn(&self) -> Option<Turn> {
        self.tickets.first().map(|entry| entry.0)
    }

    pub(super) fn last_turn(&self) -> Option<Turn> {
        self.tickets.last().map(|entry| entry.0)
    }

    #[inline(always)]
    pub(super) fn next_deadline(&self) -> Time {
        self.deadlines.first().map_or(Time::NEVER, |((date, _), _)| date)
    }

    /// The jobs whose patience runs out at `now`.
    pub(super) fn expiring(&self, now: Time) -> impl Iterator<Item = &Ticket<J>> {
        let due = self.deadlines.iter().take_while(move |((date, _), _)| *date == now);
        due.filter_map(|(_, &turn)| self.tickets.get(turn))
    }

    /// Drops those jobs.
    pub(super) fn expire(&mut self, now: Time) {
        while self.next_deadline() == now
            && let Some(turn) = self.deadlines.pop_first()
        {
            self.tickets.remove(turn);
        }
    }
}
