//! The search for the least or the greatest time from one output to another.

use std::ops::ControlFlow::{Break, Continue};

use devs_runtime::{Model, StateEq};

use super::dating::TraceEnd;
use super::machine::{Flow, StepTaken, Successor};
use super::matrix::{NOW, UNBOUNDED};
use super::reach::{Expanding, Reached, WalkGoal, origin};
use super::stopwatch::{Extreme, has_gained};

pub(super) struct ExtremeSearch {
    extreme: Extreme,
    /// Whether the first output ever comes.
    pub(super) has_started: bool,
    /// The time, and the step that has it.
    pub(super) best: Option<(i64, (u32, u32), TraceEnd)>,
    /// For each node, whether the measurement began in the step to it.
    starts: Vec<bool>,
}

impl ExtremeSearch {
    pub(super) fn new(extreme: Extreme) -> Self {
        Self { extreme, has_started: false, best: None, starts: Vec::new() }
    }

    fn is_beaten_by(&self, time: i64) -> bool {
        self.extreme.beats(time, self.best.as_ref().map(|best| best.0))
    }
}

impl<M: Model<State: Clone + StateEq>> WalkGoal<M> for ExtremeSearch {
    fn visit(
        &mut self,
        reached: &mut Reached<'_, M>,
        from: (Option<&Expanding<'_, M>>, u32),
        step: &StepTaken,
        next: Successor<M>,
    ) -> Flow {
        let (Ok((state, zone)), at) = (next, origin(from)) else { return Continue(()) };
        self.has_started |= step.lap.is_timing || step.lap.ends_new;
        let start =
            from.0.and_then(|from| from.state.places.stopwatch()).filter(|_| step.lap.ends_old);
        let old = start.map(|start| (self.extreme.of(&step.zone, step.date, start), Some(start)));
        for (time, start) in old.into_iter().chain(step.lap.ends_new.then_some((0, None))) {
            if self.is_beaten_by(time) {
                let pinned = start.filter(|_| time != UNBOUNDED).map(|start| (start, time));
                self.best = Some((time, at, TraceEnd::Step(pinned)));
            }
        }
        let utmost = if self.extreme == Extreme::Least { 0 } else { UNBOUNDED };
        if !self.is_beaten_by(utmost) {
            return Break(None);
        }

        let so_far = state.places.stopwatch().map(|start| self.extreme.of(&zone, NOW, start));
        let number = reached.number(&state, from.0);
        let stored = state.stored(&zone);
        let Some(node) = reached.add(number, &stored, at) else { return Continue(()) };
        self.starts.push(step.lap.has_started);
        if self.extreme == Extreme::Greatest
            && let Some(so_far) = so_far
        {
            let store = &reached.store;
            let parent = |node: &u32| {
                (!self.starts[*node as usize]).then(|| store.nodes[*node as usize].parent)
            };
            let mut ancestors = std::iter::successors(parent(&node), parent);
            let repeats = |other: u32| {
                store.nodes[other as usize].state == number
                    && has_gained(&stored, store.rows(other, zone.size()))
            };
            if so_far == UNBOUNDED
                || (state.is_last() && state.can_end_date(&zone))
                || ancestors.any(repeats)
            {
                self.best = Some((UNBOUNDED, at, TraceEnd::Step(None)));
                return Break(None);
            }
        }
        reached.keep(state, &stored, from.0);
        Continue(())
    }
}
