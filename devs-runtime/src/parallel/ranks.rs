//! A collection that is shared out among ranks.
//!
//! Every rank runs the rest of the model whole, so all take the same steps. They meet twice in a
//! step of the collection: to exchange outputs, and to agree on its next date.

use alloc::collections::VecDeque;
use alloc::format;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::Parallel;
use super::failure::RankFailure;
use super::lookahead::{Foreseen, Lookahead};
use super::pool::Pass;
use super::shard::{Leaving, Routes, Sent, Shard, Sorter, each_output};
use crate::simulator::collection::Collection;
use crate::simulator::component::Component as _;
use crate::simulator::many::ManyState;
use crate::simulator::numbering::{Share, extent};
use crate::simulator::protocol::{OutputFrom, Simulator};
use crate::simulator::signals::{STOP, Signals};
use crate::simulator::step::Step;
use crate::{BoxError, ErrorKind, Model, Output, Time};

/// The way to the other ranks.
#[cfg_attr(not(feature = "serde"), allow(unreachable_pub))]
pub trait Transport: Send + Sync {
    /// This rank's number.
    fn rank(&self) -> usize;
    /// The number of ranks.
    fn size(&self) -> usize;
    /// Sends one parcel to each rank, and returns the one from each. All ranks call it together.
    ///
    /// # Errors
    /// If any rank has failed, now or earlier.
    fn exchange(&self, parcels: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>, BoxError>;
    /// A pass over a shared collection begins or ends. Counting these puts the events that
    /// different ranks see into the order that one would see them in. A rank that has failed makes
    /// no more marks.
    fn mark(&self);
    /// This rank is about to fail on an output of the member with `index`. Of ranks that fail after
    /// as many marks, the one with the lowest such index has the error that a single process gives.
    fn fails_at(&self, index: usize);
}

pub(crate) type Lists<S> = Vec<Vec<Sent<OutputFrom<S>>>>;
type Encode<S> = fn(&[Sent<OutputFrom<S>>]) -> Result<Vec<u8>, BoxError>;
type Decode<S> = fn(&[u8]) -> Result<Vec<Sent<OutputFrom<S>>>, BoxError>;

pub(crate) struct Ranks<S: Simulator> {
    pub(crate) transport: Arc<dyn Transport>,
    /// The first index of each rank, and then the end of the last.
    pub(crate) bounds: Vec<usize>,
    pub(crate) encode: Encode<S>,
    pub(crate) decode: Decode<S>,
    /// Whether two parcels hold the same, though a `HashMap` may come in another order.
    pub(crate) alike: fn(&[u8], &[u8]) -> bool,
    /// The next event on any rank.
    pub(crate) next: Time,
    pub(crate) lookahead: Option<Lookahead<S>>,
    /// The steps that the ranks have foreseen, and need not meet for.
    pub(crate) foreseen: VecDeque<Foreseen<S>>,
    /// The end of the span that was last foreseen.
    pub(crate) foreseen_until: Time,
    /// Whether `foreseen` holds this rank's own steps alone, so far.
    pub(crate) unshared: bool,
}

impl<S: Simulator> Ranks<S> {
    pub(crate) fn share(&self) -> Range<usize> {
        self.bounds[self.transport.rank()]..self.bounds[self.transport.rank() + 1]
    }

    pub(crate) fn mark(&self, signals: &Signals) {
        if !signals.has_fault() {
            self.transport.mark();
        }
    }

    #[inline(never)]
    pub(crate) fn prepare<const PLAIN: bool>(
        &mut self,
        own: &mut Collection<S, Share>,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
    ) {
        if let Some(lookahead) = self.lookahead.filter(|_| self.foreseen.is_empty()) {
            self.foreseen_until = step.now.checked_add(lookahead.span).unwrap_or(Time::NEVER);
            (self.foreseen, self.unshared) = (lookahead.foresee(own, self.foreseen_until), true);
        }
        self.mark(step.signals);
        let asked = step.signals.pending.asked;
        if own.next == step.now {
            own.prepare(step, name);
        }
        if step.signals.pending.asked != asked {
            let refusal =
                format!("a member of `{name}` asks a question, and questions cannot cross ranks");
            step.signals.fail(extent(own).identity, ErrorKind::Ranks(refusal));
        }
        self.mark(step.signals);
    }

    pub(crate) fn scatter<const PLAIN: bool>(
        &mut self,
        own: &mut Collection<S, Share>,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
        routes: &impl Routes<S, PLAIN>,
    ) -> Leaving<OutputFrom<S>> {
        self.mark(step.signals);
        let (extent, first) = (extent(own), own.numbering.first);
        let mut sorter = Sorter::new(&self.bounds, self.transport.rank(), true);
        sorter.lists[self.transport.rank()].reserve(own.firing.len());
        let senders = own.firing.iter().map(|&item| first + item as usize);
        let failure = RankFailure::first(
            step,
            extent.identity,
            senders,
            |&index| index,
            |step, index| {
                step.enter(name, Some(index));
                each_output(&mut own.members[index - first], step, |step, message| {
                    sorter.sort(routes, step, index, message);
                });
                step.leave();
            },
        );
        self.mark(step.signals);
        let lists = sorter.lists;
        let lists = if self.lookahead.is_some() {
            self.swap_foreseen(lists, &own.firing, step, extent.identity, routes)
        } else {
            self.swap(lists).map(Some)
        };
        let lists = match lists {
            Ok(Some(lists)) => lists,
            Ok(None) if failure.is_some() => return Leaving { outputs: Vec::new(), failure },
            Ok(None) => {
                self.broken(own, step, name);
                return Leaving::default();
            }
            Err(error) => {
                step.signals.monitor_failed(error);
                return Leaving::default();
            }
        };
        let mut shard = Shard {
            members: &mut own.members,
            place: 0,
            index: first,
            extent,
            woken: core::mem::take(&mut own.woken),
        };
        let leaving = shard.route(routes, step, lists);
        own.woken = shard.woken;
        Leaving { failure: RankFailure::earliest([leaving.failure, failure]), ..leaving }
    }

    /// A parcel for each other rank.
    pub(crate) fn pack(&self, lists: &Lists<S>) -> Result<Vec<Vec<u8>>, BoxError> {
        let pack = |(rank, list): (usize, &Vec<_>)| {
            if rank == self.transport.rank() || list.is_empty() {
                Ok(Vec::new())
            } else {
                (self.encode)(list)
            }
        };
        lists.iter().enumerate().map(pack).collect()
    }

    /// Replaces the list for each other rank with the one from it.
    pub(crate) fn unpack(
        &self,
        mut lists: Lists<S>,
        parcels: &[Vec<u8>],
    ) -> Result<Lists<S>, BoxError> {
        for (rank, parcel) in
            parcels.iter().enumerate().filter(|(rank, _)| *rank != self.transport.rank())
        {
            lists[rank] = if parcel.is_empty() { Vec::new() } else { (self.decode)(parcel)? };
        }
        Ok(lists)
    }

    fn swap(&self, lists: Lists<S>) -> Result<Lists<S>, BoxError> {
        let parcels = self.transport.exchange(self.pack(&lists)?)?;
        self.unpack(lists, &parcels)
    }

    fn broken<const PLAIN: bool>(
        &mut self,
        own: &Collection<S, Share>,
        step: &mut Step<'_, PLAIN>,
        name: &str,
    ) {
        let span = self.lookahead.map_or(Time::ZERO, |lookahead| lookahead.span);
        let message = format!(
            "the lookahead of `{name}` is broken: less than {span} after an input, a member has an \
             event or an output that it would not have had without it, or stops the run"
        );
        step.signals.fail(extent(own).identity, ErrorKind::Ranks(message));
    }

    /// After the transitions, finds the next date of all ranks, and whether any stops the run.
    #[inline(never)]
    pub(crate) fn agree<const PLAIN: bool>(
        &mut self,
        own: &Collection<S, Share>,
        step: &mut Step<'_, PLAIN>,
        name: &str,
        stopped_here: bool,
    ) {
        self.mark(step.signals);
        self.next = Time::NEVER;
        // A rank that has failed says so at its next meeting, which is the caller's.
        if step.signals.has_fault() {
            return;
        }
        if let Some(first) = self.foreseen.front() {
            self.next = first.date;
            if own.next < self.next || stopped_here {
                self.broken(own, step, name);
            }
            return;
        }
        let mut word = own.next.ticks().to_le_bytes().to_vec();
        word.push(step.signals.flags & STOP);
        match self.transport.exchange(vec![word; self.transport.size()]) {
            Ok(words) => {
                for (date, stop) in words.iter().filter_map(|word| word.split_first_chunk()) {
                    self.next = self.next.min(Time::from_ticks(u64::from_le_bytes(*date)));
                    step.signals.flags |= if stop == [STOP] { STOP } else { 0 };
                }
                if self.next < self.foreseen_until {
                    self.broken(own, step, name);
                }
            }
            Err(error) => step.signals.monitor_failed(error),
        }
    }
}

impl<M: Model> Parallel for ManyState<M> {
    #[inline(always)]
    fn begin_outputs<const PLAIN: bool>(&mut self, step: &Step<'_, PLAIN>) -> Option<Pass> {
        if self.ranks.is_some() { Some(Pass::PARALLEL) } else { self.own.begin_outputs(step) }
    }

    fn scatter<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
        routes: &impl Routes<M::State, PLAIN>,
    ) -> Leaving<Output<M>> {
        match &mut self.ranks {
            Some(ranks) => ranks.scatter(&mut self.own, step, name, routes),
            None => self.own.scatter(step, name, routes),
        }
    }

    #[cold]
    fn end_outputs(&mut self, pass: Pass, failed: Option<usize>) {
        match (&self.ranks, failed) {
            (Some(ranks), Some(index)) => ranks.transport.fails_at(index),
            (Some(ranks), None) => ranks.transport.mark(),
            (None, _) => self.own.end_outputs(pass, failed),
        }
    }
}
