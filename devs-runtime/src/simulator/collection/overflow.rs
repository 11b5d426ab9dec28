//! The inputs after each member's first, for a large collection of atomics in a plain step.
//!
//! A buffer for each member would lie anywhere in memory, and be two more reads to wait for. Here the
//! inputs are in one list, and each member borrows the one buffer for its transition.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem::{replace, swap, take};

use super::front::Front;
use super::{Collection, NOBODY};
use crate::model::outputs::Spill;
use crate::model::ports::Ports;
use crate::simulator::numbering::Numbering;
use crate::simulator::prefetch::read_together;
use crate::simulator::protocol::{InputTo, Simulator};
use crate::simulator::step::Step;

/// Fewer members than this stay in the cache, with their buffers.
const LARGE: usize = 4096;
/// How many members are fetched together.
const BATCH: usize = 16;

/// It is empty between steps. An input's link is its position plus one, and zero is no input.
pub(crate) struct Overflow<P: Ports> {
    /// Each with the link of the one before it, for the same member.
    inputs: Vec<(Option<P::Input>, u32)>,
    /// By member, the link of the last.
    lasts: Vec<u32>,
    buffer: Option<Box<Spill<P>>>,
    front: Front,
}

impl<P: Ports> Default for Overflow<P> {
    fn default() -> Self {
        Self { inputs: Vec::new(), lasts: Vec::new(), buffer: None, front: Front::default() }
    }
}

impl<P: Ports> Overflow<P> {
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.inputs.is_empty()
    }

    /// Gets ready for the outputs of the members that fire.
    #[inline(always)]
    pub(crate) fn expect<S, N>(&mut self, all: &Collection<S, N>) {
        if all.members.len() >= LARGE {
            self.front = Front::new(&all.firing, all.members.len());
        }
    }

    /// Delivers `input`, here or to the member itself. No thread or rank may deliver in this step.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn deliver<S: Simulator<Ports = P>, N: Numbering, const PLAIN: bool>(
        &mut self,
        all: &mut Collection<S, N>,
        step: &mut Step<'_, PLAIN>,
        (place, input): (usize, InputTo<S>),
    ) {
        all.hand_out_broadcast(step);
        self.front.pass(place, &mut all.members);
        let count = all.members.len();
        let bag = all.members[place].bag();
        // A member whose own buffer is in use goes on with that.
        let overflows = bag.is_some_and(|(first, own)| first.is_some() && own.is_none());
        if overflows && count >= LARGE && self.inputs.len() < u32::MAX as usize {
            if self.lasts.is_empty() {
                self.lasts = alloc::vec![0; count];
            }
            let before = replace(&mut self.lasts[place], self.inputs.len() as u32 + 1);
            self.inputs.push((Some(input), before));
        } else {
            all.deliver_at_once(step, place, input);
        }
    }

    /// Puts a member's inputs in `buffer`, before those that it holds.
    #[inline(always)]
    fn unlink(inputs: &mut [(Option<P::Input>, u32)], last: &mut u32, buffer: &mut Spill<P>) {
        let mut link = take(last);
        while let Some((input, before)) = inputs.get_mut((link as usize).wrapping_sub(1)) {
            input.take().into_iter().for_each(|input| buffer.inputs.push_front(input));
            link = *before;
        }
    }

    /// Moves every input to its member's own buffer.
    #[cold]
    pub(crate) fn hand_out<S: Simulator<Ports = P>>(&mut self, members: &mut [S]) {
        for (member, last) in members.iter_mut().zip(&mut self.lasts) {
            if let (1.., Some((_, own))) = (*last, member.bag()) {
                Self::unlink(&mut self.inputs, last, Spill::of(own));
            }
        }
        self.inputs.clear();
    }

    /// The transitions of a step in which some inputs are here.
    #[inline(never)]
    pub(crate) fn transition<S: Simulator<Ports = P>, N>(
        &mut self,
        all: &mut Collection<S, N>,
        step: &mut Step<'_, true>,
    ) {
        if step.signals.has_fault() {
            return;
        }
        let Collection { members, schedule, firing, woken, running, .. } = all;
        firing.append(woken);
        swap(firing, woken);
        schedule.expect(woken.len());
        // With so many active, reading all in their order is the quicker.
        if woken.len() * 3 >= members.len() {
            woken.clear();
            woken.extend(0..members.len() as u32);
        }
        let is_well = woken.iter().enumerate().all(|(nth, &item)| {
            if nth % BATCH == 0 {
                let batch = woken[nth..].iter().take(BATCH);
                read_together(batch.map(|&it| members[it as usize].next().ticks()));
            }
            let (member, last) = (&mut members[item as usize], &mut self.lasts[item as usize]);
            let (fires, mut borrows) = (member.next() == step.now, false);
            if let (1.., Some((_, own))) = (*last, member.bag()) {
                borrows = own.is_none();
                if borrows {
                    swap(own, &mut self.buffer);
                }
                Self::unlink(&mut self.inputs, last, Spill::of(own));
            }
            *running = item;
            let is_well = Collection::<S, N>::transition_member(
                schedule,
                firing,
                step,
                (member, item),
                fires,
            );
            if let (true, Some((_, own))) = (borrows, member.bag()) {
                swap(own, &mut self.buffer);
            }
            is_well
        });
        woken.clear();
        if !is_well {
            self.hand_out(&mut all.members);
            all.fail_in_order(step);
        }
        self.inputs.clear();
        all.running = NOBODY;
        all.refresh_next(step.now);
    }
}
