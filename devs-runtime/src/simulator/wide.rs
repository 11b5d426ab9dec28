//! The plain step of a coupled model with many components, which visits only the active ones.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::component::Component;
use super::coupled::{Coupled, Visitor};
use super::schedule::Schedule;
use super::step::Step;
use crate::Time;

/// The components' next dates, and which of them are active in this step.
#[derive(Clone, Default)]
pub(crate) struct Roster {
    schedule: Schedule,
    /// A bit for each component, so that they take their turns in the order of declaration.
    active: Vec<u64>,
    /// A bit for each of those words that is not zero. So a wide model has at most 4,096 components.
    active_words: u64,
    firing: Vec<u32>,
    /// Whether another kind of step has been taken since the schedule was made.
    is_stale: bool,
}

impl Roster {
    #[inline(always)]
    pub(super) fn wake(&mut self, position: usize) {
        if let Some(word) = self.active.get_mut(position / 64) {
            *word |= 1 << (position % 64);
            self.active_words |= 1 << (position / 64);
        }
    }

    pub(super) fn forget(&mut self) {
        self.is_stale = true;
    }
}

#[inline(always)]
fn take_lowest(bits: &mut u64) -> Option<usize> {
    let lowest = core::num::NonZero::new(*bits)?.trailing_zeros();
    *bits &= *bits - 1;
    Some(lowest as usize)
}

struct NextDates(Vec<Time>);

impl Visitor for NextDates {
    fn visit<C: Component>(&mut self, _: u32, _: &'static str, component: &mut C) {
        self.0.push(component.next());
    }
}

#[inline(always)]
fn take_roster<N: Coupled>(coupled: &mut N) -> Box<Roster> {
    let roster = coupled.coordinator_mut().roster.take();
    roster.filter(|roster| !roster.is_stale).unwrap_or_else(|| new_roster(coupled))
}

/// It is not known who has inputs, so all are active.
#[cold]
fn new_roster<N: Coupled>(coupled: &mut N) -> Box<Roster> {
    let (mut dates, mut roster) = (NextDates(Vec::new()), Box::<Roster>::default());
    coupled.components(&mut dates);
    roster.active.resize(dates.0.len().div_ceil(64), 0);
    (0..dates.0.len()).for_each(|position| roster.wake(position));
    roster.schedule.fill(dates.0.into_iter());
    roster
}

struct Prepare<'a, 'b, const PLAIN: bool>(&'a mut Step<'b, PLAIN>);

impl<const PLAIN: bool> Visitor for Prepare<'_, '_, PLAIN> {
    #[inline(always)]
    fn visit<C: Component>(&mut self, _: u32, _: &'static str, component: &mut C) {
        component.prepare(self.0, "");
    }
}

/// Prepares the components that fire, and routes their outputs.
#[inline]
pub(super) fn prepare<N: Coupled, const PLAIN: bool>(coupled: &mut N, step: &mut Step<'_, PLAIN>) {
    let mut roster = take_roster(coupled);
    roster.firing.clear();
    roster.schedule.gather_first(&mut roster.firing, |_| Time::NEVER);
    let count = roster.firing.len();
    for nth in 0..count {
        let position = roster.firing[nth] as usize;
        roster.wake(position);
        coupled.component_at(position, &mut Prepare(step));
    }
    coupled.coordinator_mut().roster = Some(roster);
    let guard = coupled.coordinator().guard();
    for nth in 0..count {
        if let Some(roster) = &coupled.coordinator().roster {
            coupled.route_outputs_at(roster.firing[nth] as usize, step);
        }
    }
    guard.disarm();
}

struct TransitionOne<'a, 'b, const PLAIN: bool> {
    step: &'a mut Step<'b, PLAIN>,
    next: Time,
}

impl<const PLAIN: bool> Visitor for TransitionOne<'_, '_, PLAIN> {
    #[inline(always)]
    fn visit<C: Component>(&mut self, _: u32, _: &'static str, component: &mut C) {
        self.next = transition_of(component, self.step);
    }
}

/// One copy for each type, however many components have it. A plain step has no use for the name.
#[inline(never)]
fn transition_of<C: Component, const PLAIN: bool>(
    component: &mut C,
    step: &mut Step<'_, PLAIN>,
) -> Time {
    component.transition(step, "", component.next() == step.now);
    component.next()
}

/// Runs the transitions of the active components.
#[inline]
pub(super) fn transition<N: Coupled, const PLAIN: bool>(
    coupled: &mut N,
    step: &mut Step<'_, PLAIN>,
) {
    let mut roster = take_roster(coupled);
    let Roster { schedule, active, active_words, .. } = &mut *roster;
    let mut visitor = TransitionOne { step, next: Time::NEVER };
    while let Some(nth) = take_lowest(active_words) {
        while let Some(bit) = take_lowest(&mut active[nth]) {
            coupled.component_at(64 * nth + bit, &mut visitor);
            schedule.set((64 * nth + bit) as u32, visitor.next);
        }
    }
    let coordinator = coupled.coordinator_mut();
    coordinator.next = schedule.first();
    coordinator.roster = Some(roster);
}
