//! Meeting once for a span of time, and not in each step.
//!
//! Within the span, inputs change no member's events. So a rank can foresee its own by running
//! copies of its members without inputs, and send their outputs ahead. It then takes the real steps,
//! and checks each against what it foresaw.

use std::collections::{BTreeMap, VecDeque};

use super::many::Share;
use super::ranks::{Lists, Ranks};
use super::shard::{Routes, Sorter, each_output};
use crate::kernel::collection::Collection;
use crate::kernel::node::{Node, NodeOutput};
use crate::kernel::step::{Signals, Step};
use crate::{BoxError, Time};

/// A member is followed for this many steps at most; one that takes more seems to break its promise.
const MAX_STEPS: u64 = 1 << 20;

pub(super) struct Lookahead<S> {
    pub(super) span: Time,
    pub(super) copy: fn(&S) -> S,
}

impl<S> Clone for Lookahead<S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Lookahead<S> {}

/// One step of the collection.
pub(super) struct Foreseen<S: Node> {
    pub(super) date: Time,
    /// How many steps of the collection come before it at that date.
    nth: u64,
    firing: Vec<u32>,
    outputs: Vec<(usize, NodeOutput<S>)>,
    /// The parcels to and from each rank; none if there is nothing in any.
    sent: Vec<Vec<u8>>,
    received: Vec<Vec<u8>>,
}

type Steps<S> = BTreeMap<(Time, u64), Foreseen<S>>;

fn step_at<S: Node>(steps: &mut Steps<S>, date: Time, nth: u64) -> &mut Foreseen<S> {
    let empty = || Foreseen {
        date,
        nth,
        firing: Vec::new(),
        outputs: Vec::new(),
        sent: Vec::new(),
        received: Vec::new(),
    };
    steps.entry((date, nth)).or_insert_with(empty)
}

impl<S: Node> Lookahead<S> {
    /// This rank's steps before `end`.
    pub(super) fn foresee(self, own: &Collection<S, Share>, end: Time) -> VecDeque<Foreseen<S>> {
        let (mut due, mut steps, mut signals) =
            (own.firing.clone(), Steps::new(), Signals::default());
        own.schedule.gather_until(end.min(Time::MAX) - Time::TICK, &mut due);
        due.sort_unstable();
        for item in due {
            let (mut member, mut nth) = ((self.copy)(&own.members[item as usize]), 0);
            for _ in 0..MAX_STEPS {
                let step = &mut Step::<true>::alone(member.next(), &mut signals);
                let foreseen = step_at(&mut steps, step.now, nth);
                foreseen.firing.push(item);
                member.prepare(step);
                each_output(&mut member, step, |_, message| {
                    foreseen.outputs.push((own.numbering.first + item as usize, message))
                });
                member.transition(step, true);
                nth = if member.next() == step.now { nth + 1 } else { 0 };
                if member.next() >= end {
                    break;
                }
            }
        }
        steps.into_values().collect()
    }
}

impl<S: Node> Ranks<S> {
    /// As a swap of lists, but from what was foreseen. `None` if this step is not as foreseen.
    pub(super) fn swap_foreseen<const PLAIN: bool>(
        &mut self,
        lists: Lists<S>,
        firing: &[u32],
        step: &mut Step<'_, PLAIN>,
        routes: &impl Routes<S, PLAIN>,
    ) -> Result<Option<Lists<S>>, BoxError> {
        if std::mem::take(&mut self.unshared) {
            self.share_foreseen(step, routes)?;
        }
        let (Some(mut foreseen), sent) = (self.foreseen.pop_front(), self.pack(&lists)?) else {
            return Ok(None);
        };
        foreseen.sent.resize(sent.len(), Vec::new());
        foreseen.received.resize(sent.len(), Vec::new());
        if foreseen.firing != firing || foreseen.sent != sent {
            return Ok(None);
        }
        self.unpack(lists, &foreseen.received).map(Some)
    }

    /// Tells every rank of each step here: its date, its number, and the parcel for that rank.
    fn share_foreseen<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        routes: &impl Routes<S, PLAIN>,
    ) -> Result<(), BoxError> {
        let (mut parcels, mut steps) = (vec![Vec::new(); self.link.size()], Steps::new());
        for mut foreseen in std::mem::take(&mut self.foreseen) {
            let mut sorter = Sorter::new(&self.bounds, self.link.rank(), true);
            foreseen
                .outputs
                .drain(..)
                .for_each(|(index, message)| sorter.sort(routes, step, index, message));
            foreseen.sent = self.pack(&sorter.lists)?;
            for (parcel, bytes) in parcels.iter_mut().zip(&foreseen.sent) {
                parcel.extend(
                    [foreseen.date.ticks(), foreseen.nth, bytes.len() as u64]
                        .map(u64::to_le_bytes)
                        .as_flattened(),
                );
                parcel.extend(bytes);
            }
            steps.insert((foreseen.date, foreseen.nth), foreseen);
        }
        for (rank, parcel) in self.link.exchange(parcels)?.iter().enumerate() {
            let mut rest = parcel.as_slice();
            while let Some(header) = rest.split_off(..24) {
                let word = |nth: usize| u64::from_le_bytes(header.as_chunks().0[nth]);
                let (foreseen, bytes) = (
                    step_at(&mut steps, Time::from_ticks(word(0)), word(1)),
                    rest.split_off(..word(2) as usize),
                );
                if let Some(bytes) = bytes.filter(|bytes| !bytes.is_empty()) {
                    foreseen.received.resize(self.link.size(), Vec::new());
                    foreseen.received[rank] = bytes.to_vec();
                }
            }
        }
        self.foreseen = steps.into_values().collect();
        Ok(())
    }
}
