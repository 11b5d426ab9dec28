//! Trying every answer to what a model asks in one step.
//!
//! A forkable model is deterministic. So the step is run with the first answer to each question, and
//! run again for each other answer that was put aside.

use std::cell::{Cell, RefCell};

use devs_runtime::driver::{Delays, Oracle};
use devs_runtime::{BoxError, Path, Time};
use smallvec::SmallVec;

use super::layout::{DRAWN, ZoneLayout};
use super::matrix::{LONGEST, Matrix};

/// One way for a step to go, as far as it is settled.
#[derive(Clone)]
pub(super) struct StepAttempt {
    pub(super) zone: Matrix,
    pub(super) choices: SmallVec<[usize; 2]>,
    /// Whether the options after the last choice are still to be put aside.
    has_more_options: bool,
}

impl StepAttempt {
    pub(super) fn new(zone: Matrix) -> Self {
        Self { zone, choices: SmallVec::new(), has_more_options: false }
    }
}

/// Why a search cannot go on.
#[derive(Clone, Copy)]
pub(super) enum Obstacle {
    /// An atomic has compared its elapsed time with a limit beyond that up to which it is kept.
    GreaterLimit(u32, i64),
    /// A delay or a limit is beyond [`LONGEST`].
    TooLong(u32, Time),
}

pub(super) struct Decisions<'a> {
    pub(super) attempt: RefCell<StepAttempt>,
    pub(super) others: RefCell<Vec<StepAttempt>>,
    pub(super) draws: RefCell<SmallVec<[Delays; 2]>>,
    pub(super) obstacle: Cell<Option<Obstacle>>,
    /// Each comparison that the zone answered: the atomic, the limit, and whether it was open.
    pub(super) comparisons: RefCell<SmallVec<[(u32, i64, bool); 1]>>,
    chosen: Cell<usize>,
    places: &'a ZoneLayout,
    /// The place of the step's date.
    date: usize,
    /// For each atomic, up to when its elapsed time is kept.
    limits: &'a [i64],
    pub(super) first: Option<&'a Path>,
}

impl<'a> Decisions<'a> {
    pub(super) fn new(
        attempt: StepAttempt,
        places: &'a ZoneLayout,
        date: usize,
        limits: &'a [i64],
    ) -> Self {
        let (others, draws, obstacle, comparisons, chosen, first) = Default::default();
        Self {
            attempt: RefCell::new(attempt),
            others,
            draws,
            obstacle,
            comparisons,
            chosen,
            places,
            date,
            limits,
            first,
        }
    }
}

impl Oracle for Decisions<'_> {
    /// The tag of a last transition is one more than its atomic's position. Zero is in this step.
    fn is_within(&self, last: Time, _: Time, bound: Time) -> bool {
        let Some(atomic) = (last.ticks() as u32).checked_sub(1) else { return true };
        if bound.ticks() > LONGEST {
            self.obstacle.set(Some(Obstacle::TooLong(atomic, bound)));
            return true;
        }
        let bound = bound.ticks() as i64;
        let Some(place) = self.places.last_of(atomic) else {
            if bound > self.limits[atomic as usize] {
                self.obstacle.set(Some(Obstacle::GreaterLimit(atomic, bound)));
            }
            return false;
        };
        let attempt = &mut *self.attempt.borrow_mut();
        let (is_within, rest) = attempt.zone.decide(self.date, place, bound - 1);
        self.comparisons.borrow_mut().push((atomic, bound, rest.is_some()));
        let choices = attempt.choices[..self.chosen.get()].into();
        self.others
            .borrow_mut()
            .extend(rest.map(|zone| StepAttempt { choices, ..StepAttempt::new(zone) }));
        is_within
    }

    fn first(&self) -> Option<&Path> {
        self.first
    }

    fn delay(&self, delays: Delays) -> Result<Time, BoxError> {
        let mut draws = self.draws.borrow_mut();
        draws.push(delays);
        Ok(Time::from_ticks(DRAWN + draws.len() as u64 - 1))
    }

    fn choose(&self, options: usize) -> Result<usize, BoxError> {
        let (attempt, nth) = (&mut *self.attempt.borrow_mut(), self.chosen.get());
        self.chosen.set(nth + 1);
        if nth == attempt.choices.len() {
            attempt.choices.push(0);
            attempt.has_more_options = true;
        }
        let choice = attempt.choices[nth];
        if nth + 1 == attempt.choices.len() && attempt.has_more_options && choice + 1 < options {
            let mut next = attempt.clone();
            next.choices[nth] += 1;
            self.others.borrow_mut().push(next);
        }
        Ok(choice)
    }
}
