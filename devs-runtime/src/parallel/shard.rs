//! The members that one thread or rank works on, and where their outputs go.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::failure::RankFailure;
use crate::simulator::numbering::Extent;
use crate::simulator::protocol::{InputTo, OutputFrom, Simulator};
use crate::simulator::step::Step;

/// An output of a member.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Sent<O> {
    pub(crate) index: usize,
    /// Whether it also goes somewhere outside the collection.
    pub(crate) leaves: bool,
    pub(crate) message: O,
}

/// The outputs of a parallel pass that leave the collection, and how the pass failed.
pub struct Leaving<O> {
    pub(crate) outputs: Vec<Sent<O>>,
    pub(crate) failure: Option<RankFailure>,
}

impl<O> Default for Leaving<O> {
    fn default() -> Self {
        Self { outputs: Vec::new(), failure: None }
    }
}

/// A collection's couplings, as `coupled!` gives them for a parallel step.
pub trait Routes<S: Simulator, const PLAIN: bool>: Sync {
    /// Tells `reach` of each receiver of `message`, and gives the message back.
    fn reach(
        &self,
        reach: &mut Reach<'_>,
        step: &mut Step<'_, PLAIN>,
        index: usize,
        message: OutputFrom<S>,
    ) -> OutputFrom<S>;

    /// Routes `message` through the couplings from the collection to itself.
    fn within(
        &self,
        shard: &mut Shard<'_, S>,
        step: &mut Step<'_, PLAIN>,
        index: usize,
        message: OutputFrom<S>,
    );
}

/// A collection's routes, from two closures.
#[inline(always)]
pub fn routes<S: Simulator, const PLAIN: bool>(
    reach: impl Fn(&mut Reach<'_>, &mut Step<'_, PLAIN>, usize, OutputFrom<S>) -> OutputFrom<S> + Sync,
    within: impl Fn(&mut Shard<'_, S>, &mut Step<'_, PLAIN>, usize, OutputFrom<S>) + Sync,
) -> impl Routes<S, PLAIN> {
    struct Closures<R, W>(R, W);

    impl<S: Simulator, R, W, const PLAIN: bool> Routes<S, PLAIN> for Closures<R, W>
    where
        R: Fn(&mut Reach<'_>, &mut Step<'_, PLAIN>, usize, OutputFrom<S>) -> OutputFrom<S> + Sync,
        W: Fn(&mut Shard<'_, S>, &mut Step<'_, PLAIN>, usize, OutputFrom<S>) + Sync,
    {
        #[inline]
        fn reach(
            &self,
            reach: &mut Reach<'_>,
            step: &mut Step<'_, PLAIN>,
            index: usize,
            message: OutputFrom<S>,
        ) -> OutputFrom<S> {
            self.0(reach, step, index, message)
        }

        #[inline]
        fn within(
            &self,
            shard: &mut Shard<'_, S>,
            step: &mut Step<'_, PLAIN>,
            index: usize,
            message: OutputFrom<S>,
        ) {
            self.1(shard, step, index, message);
        }
    }

    Closures(reach, within)
}

/// Which other shards one output reaches.
pub struct Reach<'a> {
    /// The first index of each shard, and then the end of the last.
    bounds: &'a [usize],
    own: Range<usize>,
    others: Vec<usize>,
    leaves: bool,
}

impl Reach<'_> {
    /// The output goes to the member with `index`.
    #[inline(always)]
    pub fn member(&mut self, index: usize) {
        if index.wrapping_sub(self.own.start) >= self.own.end - self.own.start {
            self.elsewhere(index);
        }
    }

    /// The output goes outside the collection.
    #[inline(always)]
    pub fn beyond(&mut self) {
        self.leaves = true;
    }

    #[cold]
    fn elsewhere(&mut self, index: usize) {
        let shard = self.bounds.partition_point(|&first| first <= index).wrapping_sub(1);
        // The sender's own shard reports an index that is out of range.
        if shard < self.bounds.len() - 1 && !self.others.contains(&shard) {
            self.others.push(shard);
        }
    }
}

/// The outputs of one shard's members, with a list for each shard that they reach.
pub(crate) struct Sorter<'a, O> {
    reach: Reach<'a>,
    own: usize,
    /// Whether every shard needs the outputs that leave the collection.
    all_route_beyond: bool,
    pub(crate) lists: Vec<Vec<Sent<O>>>,
}

impl<'a, O: Clone> Sorter<'a, O> {
    pub(crate) fn new(bounds: &'a [usize], own: usize, all_route_beyond: bool) -> Self {
        let reach =
            Reach { bounds, own: bounds[own]..bounds[own + 1], others: Vec::new(), leaves: false };
        Self { reach, own, all_route_beyond, lists: vec![Vec::new(); bounds.len() - 1] }
    }

    #[inline]
    pub(crate) fn sort<S: Simulator<Ports: crate::Ports<Output = O>>, const PLAIN: bool>(
        &mut self,
        routes: &impl Routes<S, PLAIN>,
        step: &mut Step<'_, PLAIN>,
        index: usize,
        message: O,
    ) {
        let message = routes.reach(&mut self.reach, step, index, message);
        let leaves = core::mem::take(&mut self.reach.leaves);
        if leaves && self.all_route_beyond {
            self.reach.others.clear();
            self.reach.others.extend((0..self.lists.len()).filter(|&shard| shard != self.own));
        }
        while let Some(other) = self.reach.others.pop() {
            self.lists[other].push(Sent {
                index,
                leaves: leaves && self.all_route_beyond,
                message: message.clone(),
            });
        }
        self.lists[self.own].push(Sent { index, leaves, message });
    }
}

/// Gives each output of `member` in this step to `take`.
#[inline]
pub(crate) fn each_output<S: Simulator, const PLAIN: bool>(
    member: &mut S,
    step: &mut Step<'_, PLAIN>,
    mut take: impl FnMut(&mut Step<'_, PLAIN>, OutputFrom<S>),
) {
    let (mut output, more) = member.emit(step);
    while let Some(message) = output {
        take(step, message);
        output = if more { member.emit_more() } else { None };
    }
}

/// Consecutive members of a collection.
pub struct Shard<'a, S> {
    pub(crate) members: &'a mut [S],
    /// The place and the index of the first.
    pub(crate) place: usize,
    pub(crate) index: usize,
    pub(crate) extent: Extent,
    pub(crate) woken: Vec<u32>,
}

impl<S: Simulator> Shard<'_, S> {
    /// Gives an input to the member with `index`, if it is in this shard.
    #[inline(always)]
    pub fn deliver<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        index: usize,
        coupling: &'static str,
        input: InputTo<S>,
    ) {
        let offset = index.wrapping_sub(self.index);
        let Some(member) = self.members.get_mut(offset) else {
            return self.extent.check(step.signals, index, coupling);
        };
        if member.deliver(step, input) && member.next() != step.now {
            self.woken.push((self.place + offset) as u32);
        }
    }

    /// Routes `lists`, which are in their senders' order, and returns the outputs that leave.
    pub(crate) fn route<const PLAIN: bool>(
        &mut self,
        routes: &impl Routes<S, PLAIN>,
        step: &mut Step<'_, PLAIN>,
        lists: Vec<Vec<Sent<OutputFrom<S>>>>,
    ) -> Leaving<OutputFrom<S>> {
        let (all, owner) = (lists.into_iter().flatten(), self.extent.identity);
        let mut outputs = Vec::new();
        let failure = RankFailure::first(
            step,
            owner,
            all,
            |sent| sent.index,
            |step, sent| {
                if sent.leaves {
                    outputs.push(sent.clone());
                }
                routes.within(self, step, sent.index, sent.message);
            },
        );
        Leaving { outputs, failure }
    }
}
