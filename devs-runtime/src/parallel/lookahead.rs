//! A rank's own steps in a span of lookahead, found by running copies of its members with no inputs.

use alloc::vec::Vec;
use std::collections::{BTreeMap, VecDeque};

use super::shard::each_output;
use crate::Time;
use crate::simulator::collection::Collection;
use crate::simulator::fault::catch;
use crate::simulator::numbering::Share;
use crate::simulator::protocol::{OutputFrom, Simulator};
use crate::simulator::signals::Signals;
use crate::simulator::step::Step;

/// A member is followed for this many steps at most; one that takes more seems to break its promise.
const MAX_STEPS: u64 = 1 << 20;

pub(crate) struct Lookahead<S> {
    pub(crate) span: Time,
    pub(crate) copy: fn(&S) -> S,
}

impl<S> Clone for Lookahead<S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Lookahead<S> {}

/// One step of the collection.
pub(crate) struct Foreseen<S: Simulator> {
    pub(crate) date: Time,
    /// How many steps of the collection come before it at that date.
    pub(crate) nth: u64,
    pub(crate) firing: Vec<u32>,
    pub(crate) outputs: Vec<(usize, OutputFrom<S>)>,
    /// The parcels to and from each rank; none if there is nothing in any.
    pub(crate) sent: Vec<Vec<u8>>,
    pub(crate) received: Vec<Vec<u8>>,
}

pub(crate) type Steps<S> = BTreeMap<(Time, u64), Foreseen<S>>;

pub(crate) fn step_at<S: Simulator>(
    steps: &mut Steps<S>,
    date: Time,
    nth: u64,
) -> &mut Foreseen<S> {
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

impl<S: Simulator> Lookahead<S> {
    /// This rank's steps before `end`.
    pub(crate) fn foresee(self, own: &Collection<S, Share>, end: Time) -> VecDeque<Foreseen<S>> {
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
                let ran = catch(|| {
                    member.prepare(step);
                    each_output(&mut member, step, |_, message| {
                        foreseen.outputs.push((own.numbering.first + item as usize, message));
                    });
                    member.transition(step, true);
                });
                // If the member itself gets that far, it fails then, at the right date.
                if step.signals.take_fault().is_some() | ran.is_err() {
                    break;
                }
                nth = if member.next() == step.now { nth + 1 } else { 0 };
                if member.next() >= end {
                    break;
                }
            }
        }
        steps.into_values().collect()
    }
}
