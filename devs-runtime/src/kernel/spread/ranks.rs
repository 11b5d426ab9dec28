//! A collection that is shared out among ranks.
//!
//! Every rank runs the rest of the model whole, so all take the same steps. They meet twice in a
//! step of the collection: to exchange outputs, and to agree on its next date.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use super::foresight::{Foreseen, Lookahead};
use super::shard::{Routes, Sent, Shard, Sorter, each_output};
use crate::kernel::collection::Collection;
use crate::kernel::component::Component as _;
use crate::kernel::node::{Node, NodeOutput};
use crate::kernel::numbering::{Share, extent};
use crate::kernel::step::Step;
use crate::{BoxError, ErrorKind, Time};

/// The way to the other ranks.
pub trait Link: Send + Sync {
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
    /// different ranks see into the order that one would see them in.
    fn mark(&self);
}

pub(super) type Lists<S> = Vec<Vec<Sent<NodeOutput<S>>>>;
type Encode<S> = fn(&[Sent<NodeOutput<S>>]) -> Result<Vec<u8>, BoxError>;
type Decode<S> = fn(&[u8]) -> Result<Vec<Sent<NodeOutput<S>>>, BoxError>;

pub(super) struct Ranks<S: Node> {
    pub(super) link: Arc<dyn Link>,
    /// The first index of each rank, and then the end of the last.
    pub(super) bounds: Vec<usize>,
    pub(super) encode: Encode<S>,
    pub(super) decode: Decode<S>,
    /// The next event on any rank.
    pub(super) next: Time,
    pub(super) lookahead: Option<Lookahead<S>>,
    /// The steps that the ranks have foreseen, and need not meet for.
    pub(super) foreseen: VecDeque<Foreseen<S>>,
    /// The end of the span that was last foreseen.
    pub(super) foreseen_until: Time,
    /// Whether `foreseen` holds this rank's own steps alone, so far.
    pub(super) unshared: bool,
}

impl<S: Node> Ranks<S> {
    pub(super) fn share(&self) -> Range<usize> {
        self.bounds[self.link.rank()]..self.bounds[self.link.rank() + 1]
    }

    #[inline(never)]
    pub(super) fn prepare<const PLAIN: bool>(
        &mut self,
        own: &mut Collection<S, Share>,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
    ) {
        if let Some(lookahead) = self.lookahead.filter(|_| self.foreseen.is_empty()) {
            self.foreseen_until = step.now.checked_add(lookahead.span).unwrap_or(Time::NEVER);
            (self.foreseen, self.unshared) = (lookahead.foresee(own, self.foreseen_until), true);
        }
        self.link.mark();
        let asked = step.signals.ledger.asked;
        if own.next == step.now {
            own.prepare(step, name);
        }
        if step.signals.ledger.asked != asked {
            let refusal =
                format!("a member of `{name}` asks a question, and questions cannot cross ranks");
            step.signals.fail(extent(own).identity, ErrorKind::Ranks(refusal));
        }
        self.link.mark();
    }

    pub(super) fn scatter<const PLAIN: bool>(
        &mut self,
        own: &mut Collection<S, Share>,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
        routes: &impl Routes<S, PLAIN>,
    ) -> Vec<Sent<NodeOutput<S>>> {
        self.link.mark();
        let (extent, first) = (extent(own), own.numbering.first);
        let mut sorter = Sorter::new(&self.bounds, self.link.rank(), true);
        sorter.lists[self.link.rank()].reserve(own.firing.len());
        for &item in &own.firing {
            let index = first + item as usize;
            step.enter(name, Some(index));
            each_output(&mut own.members[item as usize], step, |step, message| {
                sorter.sort(routes, step, index, message)
            });
            step.leave();
        }
        self.link.mark();
        let lists = sorter.lists;
        let lists = if self.lookahead.is_some() {
            self.swap_foreseen(lists, &own.firing, step, routes)
        } else {
            self.swap(lists).map(Some)
        };
        let lists = match lists {
            Ok(Some(lists)) => lists,
            Ok(None) => {
                self.broken(own, step, name);
                Vec::new()
            }
            Err(error) => {
                step.signals.monitor_failed(error);
                Vec::new()
            }
        };
        let mut shard = Shard {
            members: &mut own.members,
            place: 0,
            index: first,
            extent,
            woken: std::mem::take(&mut own.woken),
        };
        let leaving = shard.route(routes, step, lists);
        own.woken = shard.woken;
        leaving
    }

    /// A parcel for each other rank.
    pub(super) fn pack(&self, lists: &Lists<S>) -> Result<Vec<Vec<u8>>, BoxError> {
        let pack = |(rank, list): (usize, &Vec<_>)| {
            if rank == self.link.rank() || list.is_empty() {
                Ok(Vec::new())
            } else {
                (self.encode)(list)
            }
        };
        lists.iter().enumerate().map(pack).collect()
    }

    /// Replaces the list for each other rank with the one from it.
    pub(super) fn unpack(
        &self,
        mut lists: Lists<S>,
        parcels: &[Vec<u8>],
    ) -> Result<Lists<S>, BoxError> {
        for (rank, parcel) in
            parcels.iter().enumerate().filter(|(rank, _)| *rank != self.link.rank())
        {
            lists[rank] = if parcel.is_empty() { Vec::new() } else { (self.decode)(parcel)? };
        }
        Ok(lists)
    }

    fn swap(&self, lists: Lists<S>) -> Result<Lists<S>, BoxError> {
        let parcels = self.link.exchange(self.pack(&lists)?)?;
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
    pub(super) fn agree<const PLAIN: bool>(
        &mut self,
        own: &Collection<S, Share>,
        step: &mut Step<'_, PLAIN>,
        name: &str,
        stopped_here: bool,
    ) {
        self.link.mark();
        self.next = Time::NEVER;
        // A rank that has failed says so at its next meeting, which is the caller's.
        if step.signals.fault.is_some() {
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
        word.push(u8::from(step.signals.stop));
        match self.link.exchange(vec![word; self.link.size()]) {
            Ok(words) => {
                for (date, stop) in words.iter().filter_map(|word| word.split_first_chunk()) {
                    self.next = self.next.min(Time::from_ticks(u64::from_le_bytes(*date)));
                    step.signals.stop |= stop == [1];
                }
                step.signals.alert |= step.signals.stop;
                if self.next < self.foreseen_until {
                    self.broken(own, step, name);
                }
            }
            Err(error) => step.signals.monitor_failed(error),
        }
    }
}
