//! The thresholds of an [`Ode`]: when they are reached, and what follows.

use std::array::from_fn;

use devs_runtime::Time;

use super::Ode;
use super::course::Indicator;
use crate::qss::probes::ProbeDates;
use crate::qss::watch::{CrossingWatch, Side};
use crate::qss::{Crossing, System};

impl<S: System<N>, const N: usize> Ode<S, N> {
    /// Takes the system's thresholds. One that stays keeps its watch, wherever it is in the list.
    /// The history of crossings stays with the position, where modes may take turns.
    pub(super) fn read_thresholds(&mut self) {
        let (thresholds, watches) = (self.system.thresholds(), &mut self.search.watches);
        watches.resize(watches.len().max(thresholds.len()), CrossingWatch::default());
        let known = self.thresholds.iter().zip(&*watches).filter(|((old, _), _)| old.is_indicator);
        let known: Vec<_> =
            known.map(|((old, _), watch)| (*old, watch.armed, watch.level)).collect();
        for (threshold, watch) in thresholds.iter().zip(watches) {
            threshold.check(N);
            let same = known.iter().find(|(old, ..)| old == threshold);
            (watch.armed, watch.level) = same.map_or((false, 0.0), |same| (same.1, same.2));
        }
        self.thresholds = thresholds.into_iter().map(|each| (each, Time::NEVER)).collect();
    }

    /// Moves the variables on by `elapsed`, and gives the positions of the thresholds then reached.
    pub(super) fn advance_to_thresholds(&mut self, now: Time, elapsed: Time) -> Vec<usize> {
        let before: [f64; N] = from_fn(|i| self.variables[i].0.value);
        let time = elapsed.as_secs_f64();
        self.variables.iter_mut().for_each(|(variable, _)| variable.advance(time));
        let mut reached = Vec::new();
        for (position, &(threshold, due)) in self.thresholds.iter().enumerate() {
            let is_reached = if threshold.is_indicator {
                let side = Indicator::new(&self.system, &self.variables, threshold, now).at(0.0);
                let watch = &mut self.search.watches[position];
                if due == elapsed {
                    watch.come_due();
                }
                watch.is_over(side)
            } else {
                // Rounding can take a slow variable over just before its date.
                let value = self.variables[threshold.watched].0.value;
                let was_short = threshold.side(before[threshold.watched]) < 0.0;
                due == elapsed || was_short && threshold.side(value) >= 0.0
            };
            if is_reached {
                reached.push(position);
            }
        }
        reached
    }

    pub(super) fn cross(
        &mut self,
        now: Time,
        reached: &[usize],
        mut send: impl FnMut(Crossing),
    ) -> Result<(), String> {
        let before: [f64; N] = from_fn(|i| self.variables[i].0.value);
        let mut state = before;
        for &position in reached {
            let (threshold, watch) =
                (self.thresholds[position].0, &mut self.search.watches[position]);
            if threshold.is_indicator {
                let side = Indicator::new(&self.system, &self.variables, threshold, now);
                watch.cross_indicator(position, now, &side)?;
            } else {
                watch.cross_level(position, now, &self.variables[threshold.watched].0)?;
                // The date was rounded up to a tick, so the variable is a little beyond.
                state[threshold.watched] = threshold.level;
            }
        }
        for &threshold in reached {
            send(Crossing { threshold, state: state.into() });
            self.system.cross(threshold, &mut state);
        }
        let jumped = from_fn(|i| state[i].to_bits() != before[i].to_bits());
        for (i, (variable, _)) in self.variables.iter_mut().enumerate().filter(|&(i, _)| jumped[i])
        {
            variable.set(state[i]);
        }
        self.read_thresholds();
        self.restart(now, jumped);
        Ok(())
    }

    pub(super) fn disarm_after_jump(&mut self, now: Time) {
        for (&(threshold, _), watch) in self.thresholds.iter().zip(&mut self.search.watches) {
            if threshold.is_indicator {
                watch.jump(Indicator::new(&self.system, &self.variables, threshold, now).at(0.0));
            }
        }
    }

    /// Dates the crossings of the variables' levels, and gives the first.
    pub(super) fn plan_levels(&mut self) -> Time {
        let mut next = Time::NEVER;
        for (threshold, due) in self.thresholds.iter_mut().filter(|(each, _)| !each.is_indicator) {
            let variable = &self.variables[threshold.watched].0;
            *due = Time::at_least_secs_f64(threshold.reached_by(variable, variable.derivative));
            next = next.min(*due);
        }
        next
    }

    /// Dates the crossings of the indicators, and gives the first of them and `next`, or the end
    /// of the probes if that is sooner.
    pub(super) fn plan_indicators(
        &mut self,
        now: Time,
        probes: ProbeDates,
        mut next: Time,
    ) -> Time {
        for ((threshold, due), watch) in self.thresholds.iter_mut().zip(&mut self.search.watches) {
            if threshold.is_indicator {
                let side = Indicator::new(&self.system, &self.variables, *threshold, now);
                let time =
                    watch.search(&side, next.as_secs_f64(), || side.moves().then_some(probes));
                *due = Time::at_least_secs_f64(time);
                let reach = if side.moves() { probes.reach } else { f64::INFINITY };
                next = next.min(*due).min(Time::at_least_secs_f64(reach));
                self.search.probed += side.evaluations.get();
            }
        }
        next
    }
}
