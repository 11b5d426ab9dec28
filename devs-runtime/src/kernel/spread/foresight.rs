//! A rank's own steps in a span of lookahead, found by running copies of its members with no inputs.

use std::collections::{BTreeMap, VecDeque};

use super::shard::each_output;
use crate::Time;
use crate::kernel::collection::Collection;
use crate::kernel::node::{Node, NodeOutput};
use crate::kernel::numbering::Share;
use crate::kernel::step::{Signals, Step};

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
    pub(super) nth: u64,
    pub(super) firing: Vec<u32>,
    pub(super) outputs: Vec<(usize, NodeOutput<S>)>,
    /// The parcels to and from each rank; none if there is nothing in any.
    pub(super) sent: Vec<Vec<u8>>,
    pub(super) received: Vec<Vec<u8>>,
}

pub(super) type Steps<S> = BTreeMap<(Time, u64), Foreseen<S>>;

pub(super) fn step_at<S: Node>(steps: &mut Steps<S>, date: Time, nth: u64) -> &mut Foreseen<S> {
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
