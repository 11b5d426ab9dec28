//! What can come next in a state, and in which part of its zone.

use std::ops::{ControlFlow, Range};

use smallvec::SmallVec;

use super::Mode;
use super::layout::ZoneLayout;
use super::matrix::{Matrix, NOW};

/// One step of the kernel, or the opening of the gate.
#[derive(Clone, Default)]
pub(super) struct Move {
    /// The place of its date.
    pub(super) date: usize,
    /// The places of the events and the inputs that it takes, or of the gate.
    pub(super) due: SmallVec<[usize; 2]>,
    /// The atomic that fires, if that is not left to the kernel.
    pub(super) first: Option<u32>,
    /// Whether it is known to be at a later date than the last step.
    pub(super) is_later: bool,
}

/// When a move may be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum When {
    Now,
    Later,
    NowOrLater,
}

pub(super) struct Moves<'a> {
    pub(super) mode: Mode,
    pub(super) any_input_order: bool,
    pub(super) places: &'a ZoneLayout,
    pub(super) zone: &'a Matrix,
    pub(super) has_questions: bool,
    pub(super) when: When,
}

type Take<'a, B> = dyn FnMut(&Move, Matrix) -> ControlFlow<B> + 'a;

impl Moves<'_> {
    pub(super) fn each<B>(&self, take: &mut Take<'_, B>) -> ControlFlow<B> {
        let places = self.places;
        let (events, inputs) = (places.event_places(), places.input_places());
        let is_idle = places.imminent.is_empty();
        match self.mode {
            Mode::Parallel => self.ties(events.start..inputs.end, None, !is_idle, take)?,
            Mode::Classic => self.ties(events.clone(), None, !is_idle, take)?,
            Mode::AnyOrder => {
                for &atomic in &places.imminent {
                    self.ties(places.places_of(atomic), Some(atomic), true, take)?;
                }
                let mut start = events.start;
                for own in places.events.chunk_by(|one, next| one == next) {
                    if !places.imminent.contains(&own[0]) {
                        self.ties(start..start + own.len(), Some(own[0]), false, take)?;
                    }
                    start += own.len();
                }
            }
        }
        // In Classic DEVS inputs come one at a time, when nothing is imminent.
        for input in inputs.clone().filter(|_| is_idle && self.mode != Mode::Parallel) {
            let later = events.start..if self.any_input_order { inputs.start } else { input };
            self.alone(input, later, take)?;
        }
        if is_idle && self.has_questions {
            self.alone(NOW, places.deadlines(), take)?;
        }
        places.gate().map_or(ControlFlow::Continue(()), |gate| self.alone(gate, 0..0, take))
    }

    /// The part of the zone in which nothing is before `date`, and the places in `later` and the gate
    /// are after it.
    fn first_at(&self, date: usize, later: Range<usize>) -> Option<Matrix> {
        let gate = self.places.gate().filter(|gate| *gate != date);
        let bound = move |place| (place, -i64::from(later.contains(&place) || Some(place) == gate));
        let bounds =
            self.places.deadlines().map(bound).chain((self.when == When::Now).then_some((NOW, 0)));
        let mut zone = self.zone.allows_all(date, bounds.clone()).then(|| self.zone.clone())?;
        zone.restrict_all(date, bounds);
        (self.when != When::Later || zone.restrict(NOW, date, -1)).then_some(zone)
    }

    fn start(&self, date: usize, first: Option<u32>) -> Move {
        let due = (date != NOW).then_some(date).into_iter().collect();
        Move { date, due, first, is_later: self.when == When::Later }
    }

    fn alone<B>(&self, date: usize, later: Range<usize>, take: &mut Take<'_, B>) -> ControlFlow<B> {
        let zone = self.first_at(date, later);
        zone.map_or(ControlFlow::Continue(()), |zone| take(&self.start(date, None), zone))
    }

    /// A move for each set of the places in `group` that can come first together; also for the empty
    /// one if something `is_imminent` anyway.
    fn ties<B>(
        &self,
        group: Range<usize>,
        first: Option<u32>,
        is_imminent: bool,
        take: &mut Take<'_, B>,
    ) -> ControlFlow<B> {
        for date in is_imminent.then_some(NOW).into_iter().chain(group.clone()) {
            let (later, open) = match date {
                NOW => (group.clone(), 0..0),
                _ => (group.start..date, date + 1..group.end),
            };
            let (mut waiting, mut next) = (
                Vec::new(),
                self.first_at(date, later).map(|zone| (self.start(date, first), zone, open)),
            );
            while let Some((mut step, mut zone, open)) = next {
                for place in open.clone() {
                    let (is_due, rest) = zone.decide(place, date, 0);
                    waiting.extend(rest.map(|rest| (step.clone(), rest, place + 1..open.end)));
                    step.due.extend(is_due.then_some(place));
                }
                take(&step, zone)?;
                next = waiting.pop();
            }
        }
        ControlFlow::Continue(())
    }
}
