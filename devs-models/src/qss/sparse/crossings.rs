//! The thresholds of a [`SparseOde`], and the jumps of its variables.

use std::collections::{BTreeMap, BTreeSet};

use devs_runtime::Time;

use super::{SparseOde, SparseStateMut, SparseSystem, secs};
use crate::qss::probes::TICK;
use crate::qss::watch::{CrossingWatch, Side};

/// What is kept for a threshold.
#[derive(Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Lookout {
    watch: CrossingWatch,
    /// The date of the last plan.
    pub(super) last: Time,
    /// Whether it is sure to be crossed at its date.
    is_crossing: bool,
    /// Whether its variables are being changed, so that its plan must wait.
    pub(super) is_held: bool,
}

impl<S: SparseSystem> SparseOde<S> {
    /// Below zero while the threshold at `position` is not reached.
    fn side<const ORDER: usize>(&mut self, position: usize, now: Time) -> f64 {
        let (threshold, number) =
            (self.tables.thresholds[position], self.unknowns.len() + position);
        if !threshold.is_indicator {
            return threshold.side(self.unknowns[threshold.watched].at(now));
        }
        self.reader::<ORDER>(number, now, 0.0).at(0.0)
    }

    /// Whether a threshold is crossed at `now`, by its date or because rounding has taken it over.
    /// Nothing else at this date can undo that.
    fn is_reached<const ORDER: usize>(&mut self, position: usize, now: Time) -> bool {
        let (number, side) = (self.unknowns.len() + position, self.side::<ORDER>(position, now));
        let lookout = &mut self.lookouts[position];
        if self.dates.get(number) == now {
            lookout.watch.come_due();
        }
        if lookout.watch.is_over(side) {
            lookout.is_crossing = true;
            self.dates.set(number, now);
        }
        lookout.is_crossing && self.dates.get(number) == now
    }

    #[inline(never)]
    pub(super) fn plan_threshold<const ORDER: usize>(&mut self, position: usize, now: Time) {
        if self.lookouts[position].is_held || self.is_reached::<ORDER>(position, now) {
            return;
        }
        let (threshold, number) =
            (self.tables.thresholds[position], self.unknowns.len() + position);
        let Lookout { mut watch, last, .. } = std::mem::take(&mut self.lookouts[position]);
        let mut reach = f64::INFINITY;
        let crossing = if threshold.is_indicator {
            let reader = self.reader::<ORDER>(number, now, secs(now - last));
            watch.search(&reader, f64::INFINITY, || {
                let probes = reader.probes_along(|each, since| each.derivative.later(ORDER, since));
                probes.inspect(|probes| reach = probes.reach)
            })
        } else {
            let unknown = &self.unknowns[threshold.watched];
            let mut variable = unknown.variable.clone();
            variable.advance(unknown.since(now));
            watch.armed = threshold.side(variable.value) < 0.0;
            threshold.reached_by(&variable, variable.derivative)
        };
        let is_crossing = crossing.is_finite() && !threshold.is_indicator;
        self.lookouts[position] = Lookout { watch, last: now, is_crossing, is_held: false };
        let delay = Time::at_least_secs_f64(crossing.min(reach));
        self.dates.set(number, now.saturating_add(delay));
    }

    pub(super) fn release<const ORDER: usize>(
        &mut self,
        positions: impl Iterator<Item = usize>,
        now: Time,
    ) {
        for position in positions {
            self.lookouts[position].is_held = false;
            self.plan_threshold::<ORDER>(position, now);
        }
    }

    /// The date of the threshold at `position` has come.
    #[inline(never)]
    pub(super) fn visit<const ORDER: usize>(
        &mut self,
        position: usize,
        now: Time,
        send: &mut impl FnMut(usize),
    ) -> Result<(), String> {
        if self.is_reached::<ORDER>(position, now) {
            let jumps = self.cross::<ORDER>(position, now)?;
            send(position);
            self.jump::<ORDER>(&jumps, now);
        }
        self.plan_threshold::<ORDER>(position, now);
        Ok(())
    }

    /// Notes a crossing, and gives the jumps that follow.
    fn cross<const ORDER: usize>(
        &mut self,
        position: usize,
        now: Time,
    ) -> Result<BTreeMap<usize, f64>, String> {
        let (threshold, number) =
            (self.tables.thresholds[position], self.unknowns.len() + position);
        let (mut watch, mut jumps) = (self.lookouts[position].watch.clone(), BTreeMap::new());
        if threshold.is_indicator {
            watch.cross_indicator(position, now, &self.reader::<ORDER>(number, now, 0.0))?;
        } else {
            let unknown = &mut self.unknowns[threshold.watched];
            unknown.advance(ORDER, now);
            let variable = &unknown.variable;
            watch.cross_level(position, now, variable)?;
            // The date was rounded up to a tick, so the variable is a little beyond, unless another
            // crossing at this date has made it jump.
            let rounding =
                variable.derivative.value.abs() * TICK + variable.value.abs() * f64::EPSILON;
            if (variable.value - threshold.level).abs() <= 4.0 * rounding {
                jumps.insert(threshold.watched, threshold.level);
            }
        }
        self.lookouts[position] = Lookout { watch, last: now, is_crossing: false, is_held: false };
        let mut state = SparseStateMut { unknowns: &self.unknowns, now, jumps };
        self.system.cross(position, &mut state);
        Ok(state.jumps)
    }

    /// Gives variables new values, by their positions.
    pub(super) fn jump<const ORDER: usize>(&mut self, jumps: &BTreeMap<usize, f64>, now: Time) {
        let tables = &self.tables;
        let watchers: BTreeSet<_> = jumps.keys().flat_map(|&i| tables.watchers.of(i)).collect();
        let dependents = tables.equations_of(jumps.keys().copied());
        for &position in &watchers {
            self.is_reached::<ORDER>(position, now);
            self.lookouts[position].is_held = true;
        }
        for (&position, &value) in jumps {
            self.unknowns[position].advance(ORDER, now);
            self.unknowns[position].variable.set(value);
        }
        for &position in &watchers {
            let side = self.side::<ORDER>(position, now);
            self.lookouts[position].watch.jump(side);
        }
        self.restart::<ORDER>(jumps.keys().copied(), now);
        dependents.into_iter().for_each(|position| self.plan::<ORDER>(position, now));
        self.release::<ORDER>(watchers.into_iter(), now);
    }
}
