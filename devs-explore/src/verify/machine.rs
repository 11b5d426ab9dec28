//! The successors of a state: each runs one step of the ordinary kernel, on a copy.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::RangeInclusive;

use devs_runtime::driver::{DateRole, Delays, Driver, Steering, Unstarted};
use devs_runtime::{Error, Input, Message, Model, Output, Path, Settings, Time};
use smallvec::SmallVec;

use super::Mode;
use super::decisions::{Decisions, Obstacle, StepAttempt};
use super::layout::{DRAWN, PENDING, ZoneLayout, tag_number};
use super::matrix::{LONGEST, Matrix, NOW, Offset, UNBOUNDED};
use super::moves::{Move, Moves, When};
use super::stopwatch::{Lap, Stopwatch};

/// A state of the model, whose dates are in a zone.
pub(super) struct Symbolic<M: Model> {
    pub(super) driver: Driver<M>,
    pub(super) places: ZoneLayout,
}

impl<M: Model> Symbolic<M> {
    /// Whether another step must come at this date.
    pub(super) fn is_urgent(&self) -> bool {
        !self.places.imminent.is_empty() || self.driver.has_questions()
    }

    /// The bounds on a date that is before all that is still to come.
    pub(super) fn before_all(&self) -> impl Iterator<Item = (usize, i64)> + Clone + use<M> {
        self.places.deadlines().map(|place| (place, -1))
    }

    pub(super) fn can_end_date(&self, zone: &Matrix) -> bool {
        !self.is_urgent() && zone.allows_all(NOW, self.before_all())
    }

    /// `zone` as it is stored. What comes next does not depend on how long ago the last step was, so
    /// that is forgotten, and more zones include one another.
    pub(super) fn stored(&self, zone: &Matrix) -> Matrix {
        let mut stored = zone.clone();
        if !(self.is_urgent() || self.driver.stopped() || self.driver.has_observed()) {
            stored.let_time_pass(self.places.deadlines());
        }
        stored
    }

    /// Whether nothing happens once the date is over.
    pub(super) fn is_last(&self) -> bool {
        self.places.deadlines().is_empty() || self.driver.stopped()
    }
}

/// How a step went.
#[derive(Clone)]
pub(super) struct StepTaken {
    /// The number of its move among those of the state.
    pub(super) of_move: u32,
    /// The part of the old zone that takes it.
    pub(super) zone: Matrix,
    pub(super) date: usize,
    /// Whether the kernel took a step: not at the start, nor for the gate.
    pub(super) is_step: bool,
    pub(super) first: Option<u32>,
    pub(super) inputs: SmallVec<[u32; 4]>,
    pub(super) choices: SmallVec<[usize; 2]>,
    /// Each with its place in the next zone, unless it was replaced at once.
    pub(super) draws: SmallVec<[(Delays, Option<usize>); 2]>,
    pub(super) comparisons: SmallVec<[(u32, i64, bool); 1]>,
    pub(super) lap: Lap,
    /// The dates of the next zone.
    pub(super) offsets: SmallVec<[Offset; 16]>,
}

pub(super) type Successor<M> = Result<(Symbolic<M>, Matrix), Error>;

/// Takes successors until it breaks off with `None`. The machine itself does so with an obstacle.
pub(super) type Visit<'a, M> = dyn FnMut(&StepTaken, Successor<M>) -> Flow + 'a;
pub(super) type Flow = ControlFlow<Option<Obstacle>>;

pub(super) struct Machine<'a, M: Model> {
    pub(super) model: &'a Unstarted<M>,
    pub(super) settings: Settings,
    pub(super) mode: Mode,
    pub(super) any_input_order: bool,
    pub(super) inputs: &'a [(RangeInclusive<Time>, Input<M>)],
    /// The inputs by their earliest dates.
    pub(super) ranked: Vec<u32>,
    /// The path and the type of each atomic.
    pub(super) atomics: Vec<(Path, &'static str)>,
    /// For each atomic, up to when its elapsed time is kept.
    pub(super) limits: Vec<i64>,
    pub(super) stopwatch: Option<Stopwatch<'a, Output<M>>>,
}

impl<M: Model<State: Clone>> Machine<'_, M> {
    /// The successors of `from`, or the first states if there is none, in a fixed order; perhaps
    /// `only` those of one move.
    pub(super) fn successors(
        &self,
        from: Option<(&Symbolic<M>, &Matrix)>,
        only: Option<u32>,
        visit: &mut Visit<'_, M>,
    ) -> Flow {
        let Some((state, zone)) = from else {
            return self.take(None, (&Move::default(), 0), Matrix::new(), visit);
        };
        let times: &[_] = match state.is_urgent() || state.driver.stopped() {
            true => &[When::Now],
            false if state.driver.has_observed() => &[When::Now, When::Later],
            false => &[When::NowOrLater],
        };
        self.successors_when(times, (state, zone), only, visit)
    }

    pub(super) fn successors_when(
        &self,
        times: &[When],
        (state, zone): (&Symbolic<M>, &Matrix),
        only: Option<u32>,
        visit: &mut Visit<'_, M>,
    ) -> Flow {
        let (Self { mode, any_input_order, .. }, Symbolic { driver, places }) = (self, state);
        let (has_questions, mut count) = (driver.has_questions(), 0);
        times.iter().try_for_each(|&when| {
            let moves = Moves {
                mode: *mode,
                any_input_order: *any_input_order,
                places,
                zone,
                has_questions,
                when,
            };
            moves.each(&mut |step, zone| {
                count += 1;
                match only.is_none_or(|only| only == count) {
                    true => self.take(Some(state), (step, count), zone, visit),
                    false => Continue(()),
                }
            })
        })
    }

    /// The `nth` of those, and its step. The state is `None` if that fails.
    pub(super) fn successor(
        &self,
        from: Option<(&Symbolic<M>, &Matrix)>,
        only: Option<u32>,
        mut nth: u32,
    ) -> (StepTaken, Option<(Symbolic<M>, Matrix)>) {
        let mut found = None;
        _ = self.successors(from, only, &mut |step, next| {
            let Some(fewer) = nth.checked_sub(1) else {
                found = Some((step.clone(), next.ok()));
                return Break(None);
            };
            nth = fewer;
            Continue(())
        });
        found.expect("a forkable model does the same again")
    }

    /// Takes `step` with every answer to what the model asks in it.
    fn take(
        &self,
        from: Option<&Symbolic<M>>,
        (step, of_move): (&Move, u32),
        zone: Matrix,
        visit: &mut Visit<'_, M>,
    ) -> Flow {
        let at_start = from.is_none().then(ZoneLayout::default);
        let places = from.map(|from| &from.places).or(at_start.as_ref()).expect("one is there");
        let is_step = from.is_some() && Some(step.date) != places.gate();
        let (mut waiting, mut next) = (Vec::new(), Some(StepAttempt::new(zone)));
        while let Some(attempt) = next {
            let mut decisions = Decisions::new(attempt, places, step.date, &self.limits);
            // No other atomic has the date zero, unless it is imminent for certain.
            decisions.first = step
                .first
                .filter(|_| !places.imminent.is_empty())
                .map(|atomic| &self.atomics[atomic as usize].0);
            let arriving = places
                .input_places()
                .zip(&places.inputs)
                .filter(|(place, _)| step.due.contains(place));
            let inputs: SmallVec<[u32; 4]> = arriving.map(|(_, input)| *input).collect();
            let mut lap = Lap::new(places.is_timing);
            let mut driver = match from {
                Some(from) => from.driver.clone(),
                None => self.model.start(self.settings.clone(), &decisions),
            };
            if step.is_later {
                driver.close_date();
            }
            let ran = match is_step {
                true => self.run(&mut driver, (places, step, &inputs), &decisions, &mut lap),
                false => driver.failure().cloned().map_or(Ok(()), Err),
            };
            decisions.obstacle.get().map_or(Continue(()), |obstacle| Break(Some(obstacle)))?;
            waiting.append(decisions.others.get_mut());
            let StepAttempt { zone, choices, .. } = decisions.attempt.into_inner();
            let draws = decisions.draws.get_mut().iter().map(|delays| (*delays, None)).collect();
            let (comparisons, offsets) = (decisions.comparisons.into_inner(), SmallVec::new());
            let Move { date, first, .. } = *step;
            let mut taken = StepTaken {
                of_move,
                zone,
                date,
                is_step,
                first,
                inputs,
                choices,
                draws,
                comparisons,
                lap,
                offsets,
            };
            match ran {
                Ok(()) => self.conclude(driver, places, &mut taken, visit)?,
                Err(error) => visit(&taken, Err(error))?,
            }
            next = waiting.pop();
        }
        Continue(())
    }

    fn run(
        &self,
        driver: &mut Driver<M>,
        (places, step, inputs): (&ZoneLayout, &Move, &[u32]),
        decisions: &Decisions<'_>,
        lap: &mut Lap,
    ) -> Result<(), Error> {
        if step.due.iter().any(|place| places.event_places().contains(place)) {
            let mut place = NOW;
            driver.retime(Time::ZERO, &mut |role, date| {
                let is_pending =
                    !matches!(role, DateRole::Last(_)) && tag_number(date, PENDING).is_some();
                place += usize::from(is_pending);
                if is_pending && step.due.contains(&place) { Time::ZERO } else { date }
            });
        }
        for input in inputs {
            driver.inject(Time::ZERO, self.inputs[*input as usize].1.clone())?;
        }
        let mut sink = |_, output| {
            self.stopwatch.iter().for_each(|stopwatch| stopwatch.see(&output, lap));
            Ok(())
        };
        driver.step(Steering::new(Some(decisions), &mut sink)).map(drop)
    }

    /// Gives the dates of `driver` their places, and visits the states that result.
    fn conclude(
        &self,
        mut driver: Driver<M>,
        old: &ZoneLayout,
        taken: &mut StepTaken,
        visit: &mut Visit<'_, M>,
    ) -> Flow {
        let mut places = self.place_events(&mut driver, old, taken)?;
        self.place_inputs(&mut places, old, taken);
        places.is_timing = taken.lap.is_timing;
        let restarted = std::mem::take(&mut places.lasts);
        if restarted.is_empty() && old.lasts.is_empty() {
            return self.visit_one(Symbolic { driver, places }, old, taken, visit);
        }

        // An elapsed time that has reached its greatest limit loses its place.
        let deadlines = taken.offsets.len();
        let mut zones = vec![taken.zone.clone()];
        while let Some(mut zone) = zones.pop() {
            let mut lasts: Vec<_> =
                restarted.iter().map(|atomic| (*atomic, Offset::after(taken.date, 0, 0))).collect();
            for (&atomic, place) in old.lasts.iter().zip(old.deadlines().end..) {
                if !restarted.contains(&atomic) {
                    let (is_within, rest) =
                        zone.decide(taken.date, place, self.limits[atomic as usize] - 1);
                    zones.extend(rest);
                    lasts.extend(is_within.then_some((atomic, Offset::kept(place))));
                }
            }
            lasts.sort_unstable_by_key(|(atomic, _)| *atomic);
            taken.zone = zone;
            taken.offsets.truncate(deadlines);
            taken.offsets.extend(lasts.iter().map(|(_, offset)| *offset));
            let places = ZoneLayout {
                lasts: lasts.iter().map(|(atomic, _)| *atomic).collect(),
                ..places.clone()
            };
            self.visit_one(Symbolic { driver: driver.clone(), places }, old, taken, visit)?;
        }
        Continue(())
    }

    fn visit_one(
        &self,
        state: Symbolic<M>,
        old: &ZoneLayout,
        taken: &mut StepTaken,
        visit: &mut Visit<'_, M>,
    ) -> Flow {
        if let Some(stopwatch) = self.stopwatch.as_ref().filter(|_| taken.lap.is_timing) {
            let kept = old.stopwatch().filter(|_| !taken.lap.has_started).map(Offset::kept);
            taken.offsets.push(kept.unwrap_or(stopwatch.start(taken.date)));
        }
        let mut zone = taken.zone.of(&taken.offsets);
        // Of two equal inputs it does not matter which is which, so the first comes first.
        for (pair, place) in state.places.inputs.windows(2).zip(state.places.input_places()) {
            let [one, next] = [pair[0], pair[1]].map(|input| &self.inputs[input as usize]);
            if !taken.is_step && pair[0] + 1 == pair[1] && one.0 == next.0 && one.1.is_same(&next.1)
            {
                zone.restrict(place, place + 1, 0);
            }
        }
        visit(taken, Ok((state, zone)))
    }

    /// Tags the dates of `driver`. The `lasts` that it gives are those of this step alone.
    fn place_events(
        &self,
        driver: &mut Driver<M>,
        old: &ZoneLayout,
        taken: &mut StepTaken,
    ) -> ControlFlow<Option<Obstacle>, ZoneLayout> {
        let StepTaken { date: now, offsets, draws, .. } = taken;
        offsets.push(Offset::kept(*now));
        let (mut places, mut obstacle) = (ZoneLayout::default(), None);
        let (mut atomic, mut own, mut old_events) = (u32::MAX, 0, 0);
        driver.retime(Time::ZERO, &mut |role, date| {
            if role == DateRole::Internal {
                (atomic, own) = (atomic.wrapping_add(1), 0);
            }
            if let DateRole::Last(_) = role {
                let is_kept = date == Time::ZERO && self.limits[atomic as usize] > 0;
                places.lasts.extend(is_kept.then_some(atomic));
                return Time::from_ticks(u64::from(atomic) + 1);
            }
            if date == Time::ZERO && places.imminent.last() != Some(&atomic) {
                places.imminent.push(atomic);
            }
            if date == Time::ZERO || date.is_never() {
                return date;
            }
            let mut ticks = |delay: Time| match delay.ticks() {
                _ if delay.is_never() => UNBOUNDED,
                ticks @ ..=LONGEST => ticks as i64,
                _ => {
                    obstacle = Some(Obstacle::TooLong(atomic, delay));
                    0
                }
            };
            offsets.push(if let Some(number) = tag_number(date, PENDING) {
                while old.events[old_events] < atomic {
                    old_events += 1;
                }
                Offset::kept(1 + old_events + number)
            } else if let Some((delays, place)) = tag_number(date, DRAWN).map(|nth| &mut draws[nth])
            {
                *place = Some(offsets.len());
                Offset::after(*now, ticks(delays.least), ticks(delays.most))
            } else {
                Offset::after(*now, ticks(date), ticks(date))
            });
            places.events.push(atomic);
            own += 1;
            Time::from_ticks(PENDING + own - 1)
        });
        obstacle.map_or(Continue(places), |obstacle| Break(Some(obstacle)))
    }

    /// Keeps the inputs that have not come, and admits more if the gate has opened.
    fn place_inputs(&self, places: &mut ZoneLayout, old: &ZoneLayout, taken: &mut StepTaken) {
        if self.inputs.is_empty() {
            return;
        }
        let dates = |input: u32| {
            let dates = &self.inputs[input as usize].0;
            (dates.start().ticks() as i64, dates.end().ticks() as i64)
        };
        let left = old
            .inputs
            .iter()
            .zip(old.input_places())
            .filter(|(input, _)| !taken.inputs.contains(input));
        let mut inputs: Vec<_> = left.map(|(input, place)| (*input, Offset::kept(place))).collect();
        let (mut gate, mut rest) =
            (old.gate().map(Offset::kept), &self.ranked[old.admitted as usize..]);
        if !taken.is_step {
            let now = old.gate().map_or(0, |_| dates(rest[0]).0);
            while let Some((&input, later)) =
                rest.split_first().filter(|(input, _)| dates(**input).0 == now)
            {
                inputs.push((input, Offset::after(taken.date, 0, dates(input).1 - now)));
                rest = later;
            }
            let wait = rest.first().map(|input| dates(*input).0 - now);
            gate = wait.map(|wait| Offset::after(taken.date, wait, wait));
            inputs.sort_unstable_by_key(|(input, _)| *input);
        }
        places.inputs = inputs.iter().map(|(input, _)| *input).collect();
        (places.admitted, places.has_gate) =
            ((self.ranked.len() - rest.len()) as u32, gate.is_some());
        taken.offsets.extend(inputs.iter().map(|(_, offset)| *offset).chain(gate));
    }
}
