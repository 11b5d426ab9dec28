//! A field of a coupled model: one model, or a collection of them.

use alloc::vec::Vec;

use super::protocol::{InputTo, OutputFrom, Simulator};
use super::signals::Signals;
use super::step::Step;
use crate::Time;
use crate::driver::Retime;
use crate::inspect::hooks::Held;
use crate::model::random::Seed;
use crate::routing::pending::Round;

/// The running form of a component. A single model is its only member, whatever the index.
///
/// The methods mirror those of [`Simulator`]; `name` is the field's, for the paths of listeners.
pub trait Component {
    /// The running form of a member.
    type Member: Simulator;

    /// Starts every member.
    fn start(&mut self, step: &mut Step<'_, false>, name: &'static str, seed: Seed);

    /// The earliest next event of the members.
    fn next(&self) -> Time;

    /// In Classic DEVS, the indices of the members whose event is at `now`, in order.
    fn imminent(&self, now: Time) -> Vec<usize> {
        Vec::from_iter((self.next() == now).then_some(0))
    }

    /// Chooses the members that fire in this step, and prepares them.
    fn prepare<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>, name: &'static str);

    /// How many members `prepare` chose.
    fn firing(&self) -> usize;

    /// The `nth` of them, with its index if it has one.
    fn nth_firing(&mut self, nth: usize) -> (Option<usize>, &mut Self::Member);

    /// Where the member with `index` is. If there never was one, that is a fault of `coupling`.
    fn place(&self, signals: &mut Signals, index: usize, coupling: &'static str) -> Option<usize>;

    /// The member at `place`.
    fn member(&mut self, place: usize) -> Option<&mut Self::Member>;

    /// Gives the member at `place` an input.
    fn deliver<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        place: usize,
        input: InputTo<Self::Member>,
    );

    /// Gives every member an input.
    #[inline(always)]
    fn broadcast<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        input: InputTo<Self::Member>,
    ) {
        self.deliver(step, 0, input);
    }

    /// Runs the transitions of the members that fire or have inputs.
    fn transition<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
        fires: bool,
    );

    /// Answers the questions within the member at `place`, or within all.
    fn answer<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
        place: Option<usize>,
        round: Round,
    );

    /// See [`Simulator::recover`].
    #[cfg(feature = "std")]
    fn recover(&mut self, step: &mut Step<'_, true>);

    /// Replaces every date.
    fn retime(&mut self, replace: &mut Retime<'_>);

    /// The members, to be inspected.
    fn held(&self) -> Held<'_>;
}

pub(crate) type MemberInput<C> = InputTo<<C as Component>::Member>;
pub(crate) type MemberOutput<C> = OutputFrom<<C as Component>::Member>;

impl<N: Simulator> Component for N {
    type Member = N;

    fn start(&mut self, step: &mut Step<'_, false>, name: &'static str, seed: Seed) {
        step.enter(name, None);
        Simulator::start(self, step, seed);
        step.leave();
    }

    #[inline(always)]
    fn next(&self) -> Time {
        Simulator::next(self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn prepare<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>, name: &'static str) {
        if step.classic() {
            step.forced.split_off_first();
        }
        step.enter(name, None);
        Simulator::prepare(self, step);
        step.leave();
    }

    #[inline(always)]
    fn firing(&self) -> usize {
        1
    }

    #[inline(always)]
    fn nth_firing(&mut self, _: usize) -> (Option<usize>, &mut N) {
        (None, self)
    }

    #[inline(always)]
    fn place(&self, _: &mut Signals, _: usize, _: &'static str) -> Option<usize> {
        Some(0)
    }

    #[inline(always)]
    fn member(&mut self, _: usize) -> Option<&mut N> {
        Some(self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deliver<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        _: usize,
        input: InputTo<N>,
    ) {
        Simulator::deliver(self, step, input);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn transition<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
        fires: bool,
    ) {
        step.enter(name, None);
        Simulator::transition(self, step, fires);
        step.leave();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn answer<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
        _: Option<usize>,
        round: Round,
    ) {
        step.enter(name, None);
        Simulator::answer(self, step, round);
        step.leave();
    }

    #[cfg(feature = "std")]
    fn recover(&mut self, step: &mut Step<'_, true>) {
        Simulator::recover(self, step);
    }

    fn retime(&mut self, replace: &mut Retime<'_>) {
        Simulator::retime(self, replace);
    }

    fn held(&self) -> Held<'_> {
        Held::One(self.inspect())
    }
}
