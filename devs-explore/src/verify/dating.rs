//! Giving exact dates to the steps that lead to a node, from the last step back to the first.

use devs_runtime::{Error, Model, StateEq, Time};

use super::machine::{Machine, StepTaken};
use super::matrix::{Matrix, NOW, UNBOUNDED};
use super::reach::Reached;
use super::trace::Trace;
use super::witness::Witness;

/// Where a trace ends.
pub(super) enum TraceEnd {
    /// With its last step; perhaps at this time after the date at this place.
    Step(Option<(usize, i64)>),
    /// At the date at this place of this zone, which has the dates after the last step first.
    Date(Matrix, usize),
    /// In this part of the zone after the last step, and then in a cycle.
    Timelock(Matrix),
}

impl<M: Model<State: Clone + StateEq>> Reached<'_, M> {
    /// The run that leads to the successor `at`, and the error in which it ends.
    pub(super) fn trace(&self, at: (u32, u32), end: TraceEnd) -> (Trace, Option<Error>) {
        let is_locked = matches!(end, TraceEnd::Timelock(_));
        let (steps, last) = self.machine.retake(&self.store.way_to(at));
        Trace::of(self.machine, self.machine.witness(&steps, last, end), is_locked)
    }
}

impl<M: Model<State: Clone>> Machine<'_, M> {
    /// The steps of `way`, and the zone after them unless the last one fails.
    fn retake(&self, way: &[u32]) -> (Vec<StepTaken>, Option<Matrix>) {
        let (mut steps, mut at) = (Vec::new(), None);
        for &nth in way {
            let from = at.take();
            let (step, next) =
                self.successor(from.as_ref().map(|(state, zone)| (state, zone)), None, nth);
            steps.push(step);
            at = next;
        }
        (steps, at.map(|(_, zone)| zone))
    }

    fn witness(&self, steps: &[StepTaken], last: Option<Matrix>, end: TraceEnd) -> Witness {
        let (zone, end, mut pinned) = match end {
            TraceEnd::Step(pinned) => (last.filter(|_| pinned.is_none()), NOW, pinned),
            TraceEnd::Date(zone, end) => (Some(zone), end, None),
            TraceEnd::Timelock(zone) => (Some(zone), NOW, None),
        };
        // All dates count from the step at hand.
        let mut after = zone.map_or_else(Vec::new, |zone| choose(zone, NOW, &[], end));
        let mut rest = after.get(end).map_or(0, |end| *end as u64);
        let mut witness = Witness { mode: self.mode, ..Witness::default() };
        for step in steps.iter().rev() {
            let delay = |(delays, place): &(devs_runtime::driver::Delays, Option<usize>)| {
                let chosen = place.and_then(|place| after.get(place));
                chosen.map_or(delays.least, |ticks| Time::from_ticks(*ticks as u64))
            };
            witness.delays.extend(step.draws.iter().rev().map(delay));
            witness.choices.extend(step.choices.iter().rev());
            witness.inputs.extend(
                step.inputs.iter().rev().map(|input| (*input as usize, Time::from_ticks(rest))),
            );
            witness.steps += usize::from(step.is_step);
            if step.is_step && self.mode == super::Mode::AnyOrder {
                witness.order.push(step.first.map_or_else(String::new, |atomic| {
                    self.atomics[atomic as usize].0.to_string()
                }));
            }
            let kept = step.offsets.iter().zip(&after).filter(|(offset, _)| offset.is_kept);
            let mut known: Vec<_> = kept.map(|(offset, ticks)| (offset.from, *ticks)).collect();
            known.extend(pinned.take().map(|(start, time)| (start, -time)));
            let before = choose(step.zone.clone(), step.date, &known, NOW);
            rest = rest.saturating_add(-before[NOW] as u64).min(Time::MAX.ticks());
            after = before.iter().map(|ticks| ticks.saturating_sub(before[NOW])).collect();
        }
        witness.end = Time::from_ticks(rest);
        witness.inputs.iter_mut().for_each(|(_, date)| *date = witness.end - *date);
        witness.inputs.reverse();
        witness.delays.reverse();
        witness.choices.reverse();
        witness.order.reverse();
        witness
    }
}

/// A point of `zone`, counted from the date at `base`, that has the `known` dates. The date at `first`
/// has the first pick.
fn choose(mut zone: Matrix, base: usize, known: &[(usize, i64)], first: usize) -> Vec<i64> {
    let pin = |zone: &mut Matrix, place, ticks: i64| {
        let fits = zone.restrict(place, base, ticks) && zone.restrict(base, place, -ticks);
        assert!(fits, "a zone is the exact image of the one before it");
    };
    known.iter().for_each(|&(place, ticks)| pin(&mut zone, place, ticks));
    for place in [first].into_iter().chain(0..zone.size()) {
        let (least, most) = (-zone.most(base, place), zone.most(place, base));
        let ticks = match () {
            () if least > 0 => roundest(least, most),
            () if most < 0 => -roundest(-most, -least),
            () => 0,
        };
        pin(&mut zone, place, ticks);
    }
    (0..zone.size()).map(|place| zone.most(place, base)).collect()
}

/// The least whole number of units from `least` to `most`; or else of tenths, and so on.
fn roundest(least: i64, most: i64) -> i64 {
    let rounded = (0..=9).rev().map(|zeros| (least as u64).next_multiple_of(10_u64.pow(zeros)));
    rounded
        .map(|ticks| ticks as i64)
        .find(|ticks| (least..=most.min(UNBOUNDED - 1)).contains(ticks))
        .unwrap_or(least)
}
