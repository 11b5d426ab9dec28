//! The schedule of a collection, whose steps cost in proportion to its active members.

use std::fmt;
use std::ops::Deref;

use super::ledger::Round;
use super::node::{Model, Node, NodeInput, Retime};
use super::numbering::{Dense, Extent, HasExtent, Numbering, extent};
use super::schedule::Schedule;
use super::spread::crew::Pace;
use super::step::{Signals, Step};
use crate::Time;
use crate::inspect::hooks::{Held, Identity, Inspect, InspectMembers, Outline};
use crate::model::random::Seed;

/// The running form of a collection. It dereferences to a slice of its members' running forms.
#[derive(Clone)]
pub struct Collection<S, N = Dense> {
    pub(super) members: Vec<S>,
    pub(super) numbering: N,
    pub(super) next: Time,
    /// The scheduled members, but for those that Parallel DEVS has put straight into `firing`.
    pub(super) schedule: Schedule,
    /// The members that fire in this step or, after a zero delay, in the next.
    pub(super) firing: Vec<u32>,
    /// The other members that have inputs.
    pub(super) woken: Vec<u32>,
    /// The members within which questions may be waiting.
    pub(super) asking: Vec<u32>,
    /// Whether this step's outputs are spread over threads.
    pub(super) spread: bool,
    /// Whether other ranks hold other members.
    pub(super) shared: bool,
    /// The costs of outputs and of transitions.
    pub(super) paces: Option<Box<[Pace; 2]>>,
}

/// The running form of `models`, not yet started.
pub fn collection<M: Model>(models: impl IntoIterator<Item = M>) -> Collection<M::State> {
    assemble(models.into_iter().map(M::into_state).collect(), Dense)
}

pub(super) fn assemble<S: Node, N>(members: Vec<S>, numbering: N) -> Collection<S, N> {
    let mut collection = Collection {
        members,
        numbering,
        next: Time::NEVER,
        schedule: Schedule::default(),
        firing: Vec::new(),
        woken: Vec::new(),
        asking: Vec::new(),
        spread: false,
        shared: false,
        paces: None,
    };
    collection.rebuild();
    collection
}

impl<S: Node, N> Collection<S, N> {
    /// Makes the schedule anew from the members.
    pub(super) fn rebuild(&mut self) {
        self.schedule.fill(self.members.iter().map(S::next));
        let asking = self.members.iter().zip(0..).filter(|(member, _)| member.asking());
        self.asking.clear();
        self.asking.extend(asking.map(|(_, item)| item));
        self.firing.clear();
        self.next = self.schedule.first();
    }

    /// Ends a round of changes to the schedule.
    #[inline(always)]
    pub(super) fn refresh_next(&mut self, now: Time) {
        self.schedule.settle();
        self.next = if self.firing.is_empty() { self.schedule.first() } else { now };
    }

    /// Files a member under `next`. Tells whether it belongs in `firing` instead.
    #[inline(always)]
    pub(super) fn file<const PLAIN: bool>(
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
    pub(super) fn transition_plainly<const PLAIN: bool>(&mut self, step: &mut Step<'_, PLAIN>) {
        let Self { members, schedule, firing, woken, .. } = self;
        let (members, fired, mut kept) = (members.as_mut_slice(), firing.as_mut_slice(), 0);
        for nth in 0..fired.len() {
            let item = fired[nth];
            let member = &mut members[item as usize];
            member.transition(step, true);
            if Self::file(schedule, step, item, member.next()) {
                fired[kept] = item;
                kept += 1;
            } else if let Some(soon) =
                schedule.soon(item).and_then(|soon| members.get(soon as usize))
            {
                // Brings it into the cache while this step waits for memory anyway.
                std::hint::black_box(soon.next());
            }
        }
        firing.truncate(kept);
        for &item in woken.iter() {
            let member = &mut members[item as usize];
            let before = member.next();
            member.transition(step, false);
            if member.next() != before && Self::file(schedule, step, item, member.next()) {
                firing.push(item);
            }
        }
    }
}

impl<S: Node, N: Numbering> Collection<S, N> {
    /// The transitions of any other step, by index, which is the order that an audience sees.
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

impl<S: Node, N: Numbering> super::component::Component for Collection<S, N> {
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
            self.firing.push(self.schedule.lowest_first());
        } else if self.firing.is_empty() {
            self.schedule.gather_first(&mut self.firing);
        } else if !self.firing.is_sorted() {
            self.firing.sort_unstable();
        }
        // Routing on threads takes a member's place for its index.
        if let Some(crew) =
            step.crew().filter(|crew| !crew.ignores(self.firing.len()) && !N::DYNAMIC)
        {
            step.apart(|step| self.prepare_on_threads(step, crew));
        }
        if S::IS_ATOMIC || self.spread {
            return;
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
        input: NodeInput<S>,
    ) {
        let member = &mut self.members[place];
        if member.deliver(step, input) {
            Self::wake(&mut self.woken, step, member, place);
        }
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
        if let Some(crew) = step.crew().filter(|crew| !crew.ignores(active)) {
            step.apart(|step| self.transition_on_threads(step, crew));
        } else if PLAIN {
            self.transition_plainly(step);
        } else {
            self.transition_in_order(step, name);
        }
        self.woken.clear();
        self.refresh_next(step.now);
    }

    #[inline]
    fn answer<const PLAIN: bool>(
        &mut self,
        step: &mut Step<'_, PLAIN>,
        place: Option<usize>,
        round: Round,
    ) {
        let one = place.map(|place| place as u32);
        for &item in if one.is_some() { one.as_slice() } else { &self.asking } {
            let member = &mut self.members[item as usize];
            if member.answer(step, round) {
                Self::wake(&mut self.woken, step, member, item as usize);
            }
        }
        if round.last {
            self.asking.clear();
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

impl<S: Node, N: Numbering> InspectMembers for Collection<S, N> {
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

    fn member_outline(&self) -> Option<Outline> {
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
    type IntoIter = std::slice::Iter<'a, S>;

    fn into_iter(self) -> Self::IntoIter {
        self.members.iter()
    }
}

impl<S: fmt::Debug, N> fmt::Debug for Collection<S, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.members.fmt(f)
    }
}
