//! A broadcast to atomics that have nothing else to do in a plain step.
//!
//! It waits in the last member's bag, and each of the others gets its copy as it makes its
//! transition. So the members are passed over once, not twice.

use alloc::vec::Vec;

use super::{Collection, Schedule};
use crate::Time;
use crate::simulator::protocol::{InputTo, Simulator};
use crate::simulator::signals::Signals;
use crate::simulator::step::Step;

impl<S: Simulator, N> Collection<S, N> {
    /// Takes a broadcast if it can wait, and otherwise gives it back.
    #[inline(always)]
    pub(super) fn hold_broadcast<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        input: InputTo<S>,
    ) -> Option<InputTo<S>> {
        self.hand_out_broadcast(step);
        let is_idle = self.woken.is_empty() && self.next != step.now;
        match self.members.last_mut() {
            Some(last) if PLAIN && S::HAS_BAG && is_idle && step.pool().is_none() => {
                last.deliver(step, input);
                self.woken.push(self.members.len() as u32 - 1);
                self.holds_broadcast = true;
                None
            }
            _ => Some(input),
        }
    }

    /// Call this before any other input is delivered, so that the bags keep their order.
    #[inline(always)]
    pub(crate) fn hand_out_broadcast<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>) {
        #[cold]
        fn hand_out<S: Simulator, N>(all: &mut Collection<S, N>, step: &mut Step<'_, true>) {
            if let Some(input) = all.take_broadcast() {
                all.deliver_before_the_last(step, &input);
            }
        }
        if PLAIN && S::HAS_BAG && self.holds_broadcast {
            hand_out(self, &mut step.copy());
        }
    }

    fn take_broadcast(&mut self) -> Option<InputTo<S>> {
        self.holds_broadcast = false;
        self.members.last_mut()?.bag()?.0.clone()
    }

    /// The transitions of all but the last member, if a broadcast waits. Tells whether all went well.
    /// They go by index, so the first to fail is the one to name.
    #[inline(always)]
    pub(super) fn receive_broadcast<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
    ) -> bool {
        if !(S::HAS_BAG && self.holds_broadcast) {
            return true;
        }
        let (input, others) = (self.take_broadcast(), self.members.len() - 1);
        self.schedule.expect(others);
        let (members, lists) =
            (&mut self.members[..others], (&mut self.schedule, &mut self.firing));
        input.is_none_or(|input| Self::receive(members, lists, step.now, step.signals, input))
    }

    // Apart, so that the optimiser knows that the members and the signals do not overlap.
    #[inline(never)]
    fn receive(
        members: &mut [S],
        (schedule, firing): (&mut Schedule, &mut Vec<u32>),
        now: Time,
        signals: &mut Signals,
        input: InputTo<S>,
    ) -> bool {
        let step = &mut Step::<true>::alone(now, signals);
        members.iter_mut().zip(0..).all(|(member, item)| {
            member.bag().into_iter().for_each(|(first, _)| *first = Some(input.clone()));
            Self::transition_member(schedule, firing, step, (member, item), false)
        })
    }
}
