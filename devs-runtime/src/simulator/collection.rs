//! The schedule of a collection, whose steps cost in proportion to its active members.

#[cfg(feature = "std")]
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Deref;

use super::numbering::{Dense, Extent, HasExtent, Numbering, extent};
use super::protocol::{InputTo, Model, Simulator};
use super::schedule::Schedule;
use super::signals::Signals;
use super::step::Step;
use crate::Time;
use crate::driver::Retime;
use crate::inspect::hooks::{Held, Identity, Inspect, InspectMembers};
use crate::model::random::Seed;
use crate::routing::pending::Round;

#[cfg(feature = "std")]
mod broadcast;
#[cfg(feature = "std")]
mod front;
#[cfg(feature = "std")]
pub(crate) mod overflow;

/// The running form of a collection. It dereferences to a slice of its members' running forms.
#[derive(Clone)]
pub struct Collection<S, N = Dense> {
    pub(crate) members: Vec<S>,
    pub(crate) numbering: N,
    pub(crate) next: Time,
    /// The scheduled members, but for those that Parallel DEVS has put straight into `firing`.
    pub(crate) schedule: Schedule,
    /// The members that fire in this step or, after a zero delay, in the next.
    pub(crate) firing: Vec<u32>,
    /// The other members that have inputs.
    pub(crate) woken: Vec<u32>,
    /// The members within which questions may be waiting.
    pub(crate) asking: Vec<u32>,
    /// The member whose plain transition is under way, or has failed.
    running: u32,
    /// Whether other ranks hold other members.
    pub(crate) shared: bool,
    /// Whether every member is still to get a copy of the last one's input.
    #[cfg(feature = "std")]
    holds_broadcast: bool,
    /// What each pass has cost, on one thread and on all.
    #[cfg(feature = "std")]
    pub(crate) paces: Option<Box<crate::parallel::pool::Paces>>,
}

const NOBODY: u32 = u32::MAX;

/// The running form of `models`, not yet started.
pub fn collection<M: Model>(models: impl IntoIterator<Item = M>) -> Collection<M::State> {
    assemble(models.into_iter().map(M::into_state).collect(), Dense)
}

pub(crate) fn assemble<S: Simulator, N>(members: Vec<S>, numbering: N) -> Collection<S, N> {
    let mut collection = Collection {
        members,
        numbering,
        next: Time::NEVER,
        schedule: Schedule::default(),
        firing: Vec::new(),
        woken: Vec::new(),
        asking: Vec::new(),
        running: NOBODY,
        shared: false,
        #[cfg(feature = "std")]
        holds_broadcast: false,
        #[cfg(feature = "std")]
        paces: None,
    };
    collection.rebuild();
    collection
}

impl<S: Simulator, N> Collection<S, N> {
    /// Makes the schedule anew from the members.
    pub(crate) fn rebuild(&mut self) {
        self.schedule.fill(self.members.iter().map(S::next));
        let asking = self.members.iter().zip(0..).filter(|(member, _)| member.asking());
        self.asking.clear();
        self.asking.extend(asking.map(|(_, item)| item));
        self.firing.clear();
        self.next = self.schedule.first();
    }

    /// Ends a round of changes to the schedule.
    #[inline(always)]
    pub(crate) fn refresh_next(&mut self, now: Time) {
        self.schedule.settle();
        self.next = if self.firing.is_empty() { self.schedule.first() } else { now };
    }

    /// For a broadcast while none fires: gives all but the last member a copy, and wakes them all.
    #[inline]
    fn deliver_before_the_last<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        input: &InputTo<S>,
    ) {
        if let Some((_, others)) = self.members.split_last_mut() {
            others.iter_mut().for_each(|member| _ = member.deliver(step, input.clone()));
        }
        self.woken.clear();
        self.woken.extend(0..self.members.len() as u32);
    }

    /// Files a member under `next`. Tells whether it belongs in `firing` instead.
    #[inline(always)]
    pub(crate) fn file<const PLAIN: bool>(
        schedule: &mut Schedule,
        step: &Step<'_, PLAIN>,
        item: u32,
        next: Time,
    ) -> bool {
        let at_once = next == step.now && !step.classic();
        schedule.set(item, if at_once { Time::NEVER } else { next });
        at_once
    }

    /// The transitions of a plain step: those that fire, then the others as they were woken.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn transition_plainly<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>) {
        if step.signals.has_fault() {
            return;
        }
        if !self.transition_until_a_fault(step) {
            self.fail_in_order(&mut step.copy());
        }
        self.running = NOBODY;
    }

    /// Tells whether all went well. If not, `running` is the member that failed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn transition_until_a_fault<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>) -> bool {
        let Self { members, schedule, firing, running, .. } = self;
        let (members, fired, mut kept) = (members.as_mut_slice(), firing.as_mut_slice(), 0);
        for nth in 0..fired.len() {
            let item = fired[nth];
            let member = &mut members[item as usize];
            *running = item;
            member.transition(step, true);
            if step.signals.has_fault() {
                core::hint::cold_path();
                return false;
            }
            if Self::file(schedule, step, item, member.next()) {
                fired[kept] = item;
                kept += 1;
            }
        }
        firing.truncate(kept);
        #[cfg(feature = "std")]
        if !self.receive_broadcast(step) {
            return false;
        }
        let Self { members, schedule, firing, woken, running, .. } = self;
        for &item in woken.iter() {
            *running = item;
            let member = (&mut members[item as usize], item);
            if !Self::transition_member(schedule, firing, step, member, false) {
                return false;
            }
        }
        true
    }

    /// Tells whether all went well.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn transition_member<const PLAIN: bool>(
        schedule: &mut Schedule,
        firing: &mut Vec<u32>,
        step: &mut Step<'_, PLAIN>,
        (member, item): (&mut S, u32),
        fires: bool,
    ) -> bool {
        let before = member.next();
        member.transition(step, fires);
        if step.signals.has_fault() {
            core::hint::cold_path();
            return false;
        }
        if (fires || member.next() != before) && Self::file(schedule, step, item, member.next()) {
            firing.push(item);
        }
        true
    }

    /// Every other kind of step goes by index, and all must name the same culprit. So the members
    /// below the one that `failed` still have their turn, and a failure of theirs comes first.
    #[cold]
    fn fail_in_order(&mut self, step: &mut Step<'_, true>) {
        let below = if self.running == NOBODY { 0 } else { self.running };
        let fault = step.signals.take_fault();
        // A member with no input, or that has had its turn, does nothing.
        for (member, item) in self.members.iter_mut().zip(0..below) {
            self.running = item;
            member.transition(step, false);
            if step.signals.has_fault() {
                break;
            }
        }
        self.running = NOBODY;
        fault.into_iter().for_each(|fault| step.signals.raise(fault));
    }
}

impl<S: Simulator, N: Numbering> Collection<S, N> {
    /// The transitions of any other step, by index, which is the order that a listener sees.
    fn transition_in_order<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
    ) {
        let Self { members, numbering, schedule, firing, woken, .. } = self;
        let (selected, now) = (firing.first().copied(), step.now);
        woken.append(firing);
        if !woken.is_sorted() {
            woken.sort_unstable();
        }
        woken.dedup();
        for &item in woken.iter() {
            let member = &mut members[item as usize];
            let before = member.next();
            step.enter(name, Some(numbering.index(item as usize)));
            member.transition(
                step,
                if step.classic() { selected == Some(item) } else { before == now },
            );
            step.leave();
            if Self::file(schedule, step, item, member.next()) {
                firing.push(item);
            }
        }
    }

    /// Call this only while no broadcast waits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deliver_at_once<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        place: usize,
        input: InputTo<S>,
    ) {
        let member = &mut self.members[place];
        if member.deliver(step, input) {
            Self::wake(&mut self.woken, step, member, place);
        }
    }

    #[inline(always)]
    fn wake<const PLAIN: bool>(
        woken: &mut Vec<u32>,
        step: &Step<'_, PLAIN>,
        member: &S,
        place: usize,
    ) {
        if step.classic() || member.next() != step.now {
            woken.push(place as u32);
        }
    }
}

impl<S, N: Numbering> HasExtent for Collection<S, N> {
    #[inline(always)]
    fn extent(&self) -> Extent {
        let places = self.members.len();
        let (count, end) = (self.numbering.count(places), self.numbering.end(places));
        Extent { count, places, end, identity: Identity::of(&self.next) }
    }
}

impl<S: Simulator, N: Numbering> crate::simulator::component::Component for Collection<S, N> {
    type Member = S;

    fn start(&mut self, step: &mut Step<'_, false>, name: &'static str, seed: Seed) {
        self.numbering.start(seed);
        for (place, member) in self.members.iter_mut().enumerate() {
            let index = self.numbering.index(place);
            step.enter(name, Some(index));
            member.start(step, seed.member(index));
            step.leave();
        }
        self.rebuild();
    }

    #[inline(always)]
    fn next(&self) -> Time {
        self.next
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn prepare<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>, name: &'static str) {
        if step.classic() {
            let forced = step.forced.split_off_first().and_then(|segment| segment.index);
            let forced = forced.and_then(|index| self.numbering.place(index, self.members.len()));
            self.firing.push(forced.map_or_else(|| self.schedule.lowest_first(), |at| at as u32));
        } else if self.firing.is_empty() {
            let fetch = |member: usize| self.members.get(member).map_or(Time::NEVER, S::next);
            self.schedule.gather_first(&mut self.firing, fetch);
        } else if !self.firing.is_sorted() {
            self.firing.sort_unstable();
        }
        if S::IS_ATOMIC {
            return;
        }
        #[cfg(feature = "std")]
        if let Some(pool) = step.pool().filter(|pool| !pool.ignores(self.firing.len())) {
            return self.prepare_on_threads(&mut step.copy::<PLAIN>(), pool);
        }
        for &item in &self.firing {
            let member = &mut self.members[item as usize];
            let was_asking = member.asking();
            step.enter(name, Some(self.numbering.index(item as usize)));
            member.prepare(step);
            step.leave();
            if member.asking() && !was_asking {
                self.asking.push(item);
            }
        }
    }

    fn imminent(&self, now: Time) -> Vec<usize> {
        let mut places = Vec::new();
        self.schedule.gather_until(now, &mut places);
        places.into_iter().map(|place| self.numbering.index(place as usize)).collect()
    }

    #[inline(always)]
    fn firing(&self) -> usize {
        self.firing.len()
    }

    #[inline(always)]
    fn nth_firing(&mut self, nth: usize) -> (Option<usize>, &mut S) {
        let place = self.firing[nth] as usize;
        (Some(self.numbering.index(place)), &mut self.members[place])
    }

    #[inline(always)]
    fn place(&self, signals: &mut Signals, index: usize, coupling: &'static str) -> Option<usize> {
        let place = self.numbering.place(index, self.members.len());
        if place.is_none() {
            extent(self).check(signals, index, coupling);
        }
        place
    }

    #[inline(always)]
    fn member(&mut self, place: usize) -> Option<&mut S> {
        self.members.get_mut(place)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deliver<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        place: usize,
        input: InputTo<S>,
    ) {
        #[cfg(feature = "std")]
        self.hand_out_broadcast(step);
        self.deliver_at_once(step, place, input);
    }

    #[inline]
    fn broadcast<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>, input: InputTo<S>) {
        #[cfg(feature = "std")]
        let Some(input) = self.hold_broadcast(step, input) else { return };
        let Some(place) = self.members.len().checked_sub(1) else { return };
        if self.next != step.now && !step.classic() {
            self.deliver_before_the_last(step, &input);
            self.members[place].deliver(step, input);
            return;
        }
        (0..place).for_each(|place| self.deliver(step, place, input.clone()));
        self.deliver(step, place, input);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn transition<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
        fires: bool,
    ) {
        if !fires && self.woken.is_empty() {
            return;
        }
        let active = self.firing.len() + self.woken.len();
        self.schedule.expect(active);
        match () {
            #[cfg(feature = "std")]
            () if let Some(pool) = step.pool().filter(|pool| !pool.ignores(active)) => {
                self.transition_on_threads(&mut step.copy::<PLAIN>(), pool);
            }
            () if PLAIN => self.transition_plainly(step),
            () => self.transition_in_order(step, name),
        }
        self.woken.clear();
        self.refresh_next(step.now);
    }

    #[inline]
    fn answer<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
        place: Option<usize>,
        round: Round,
    ) {
        let one = place.map(|place| place as u32);
        for &item in if one.is_some() { one.as_slice() } else { &self.asking } {
            let member = &mut self.members[item as usize];
            step.enter(name, Some(self.numbering.index(item as usize)));
            if member.answer(step, round) {
                Self::wake(&mut self.woken, step, member, item as usize);
            }
            step.leave();
        }
        if round.last {
            self.asking.clear();
        }
    }

    #[cfg(feature = "std")]
    fn recover(&mut self, step: &mut Step<'_, true>) {
        let failed = self.running;
        self.fail_in_order(step);
        if let Some(member) =
            self.members.get_mut(failed as usize).filter(|_| !step.signals.has_fault())
        {
            member.recover(step);
        }
    }

    fn retime(&mut self, replace: &mut Retime<'_>) {
        self.members.iter_mut().for_each(|member| member.retime(replace));
        self.rebuild();
    }

    fn held(&self) -> Held<'_> {
        Held::Many(self)
    }
}

impl<S: Simulator, N: Numbering> InspectMembers for Collection<S, N> {
    fn identity(&self) -> Identity {
        Identity::of(&self.next)
    }

    fn places(&self) -> usize {
        self.members.len()
    }

    fn at_place(&self, place: usize) -> Option<(usize, &dyn Inspect)> {
        Some((self.numbering.index(place), self.members[place].inspect()?))
    }

    fn at_index(&self, index: usize) -> Option<&dyn Inspect> {
        self.members[self.numbering.place(index, self.members.len())?].inspect()
    }

    fn is_dynamic(&self) -> bool {
        N::DYNAMIC
    }

    fn shared_len(&self) -> Option<usize> {
        self.shared.then(|| self.numbering.end(self.members.len()))
    }

    #[cfg(feature = "std")]
    fn member_outline(&self) -> Option<crate::inspect::Outline> {
        S::outline()
    }
}

impl<S> Deref for Collection<S> {
    type Target = [S];

    #[inline]
    fn deref(&self) -> &[S] {
        &self.members
    }
}

impl<'a, S> IntoIterator for &'a Collection<S> {
    type Item = &'a S;
    type IntoIter = core::slice::Iter<'a, S>;

    fn into_iter(self) -> Self::IntoIter {
        self.members.iter()
    }
}

impl<S: fmt::Debug, N> fmt::Debug for Collection<S, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.members.fmt(f)
    }
}
