//! A system's rates and indicators from now on, as the variables now run.

use std::array::from_fn;
use std::cell::Cell;

use devs_runtime::Time;

use super::Ode;
use crate::qss::forecast::Rates;
use crate::qss::probes::ProbeDates;
use crate::qss::system::mid_tick;
use crate::qss::watch::{Side, nudged};
use crate::qss::{Moment, QssMethod, Signal3, System, Threshold, Variable};

pub(super) struct Trajectories<'a, S: System<N>, const N: usize> {
    ode: &'a Ode<S, N>,
    method: QssMethod,
    quantised: [Signal3; N],
    pub(super) probes: ProbeDates,
    moment: Moment,
    pub(super) evaluations: Cell<u64>,
}

impl<S: System<N>, const N: usize> Ode<S, N> {
    pub(super) fn course(&self, now: Time) -> Trajectories<'_, S, N> {
        let (narrowest, span) = (self.search.narrowest, self.search.span);
        Trajectories {
            ode: self,
            method: self.method(),
            quantised: from_fn(|i| self.variables[i].0.quantised),
            probes: ProbeDates::new(now.as_secs_f64(), narrowest, span),
            moment: Moment::new(0.0),
            evaluations: Cell::new(0),
        }
    }
}

impl<S: System<N>, const N: usize> Trajectories<'_, S, N> {
    /// Whether an evaluation so far has read the time.
    pub(super) fn is_timed(&self) -> bool {
        self.moment.was_read()
    }

    fn moves(&self) -> bool {
        self.is_timed() || self.quantised.iter().any(|each| each.moves())
    }

    #[inline]
    fn state(&self, time: f64) -> [f64; N] {
        from_fn(|i| self.quantised[i].at(self.order(), time))
    }

    /// The rates, with `shifts` added to the variables.
    pub(super) fn all_shifted(&self, time: f64, shifts: [f64; N]) -> [f64; N] {
        let state = self.state(time);
        self.evaluate(time, from_fn(|i| state[i] + shifts[i]))
    }

    #[inline]
    fn evaluate(&self, time: f64, state: [f64; N]) -> [f64; N] {
        self.evaluations.set(self.evaluations.get() + 1);
        let (system, moment) = (&self.ode.system, self.moment.at(mid_tick(self.probes.now) + time));
        let (derivatives, forcing) = (system.derivatives(state), system.forcing(moment, state));
        from_fn(|i| derivatives[i] + forcing[i])
    }
}

impl<S: System<N>, const N: usize> Rates<N> for Trajectories<'_, S, N> {
    #[inline]
    fn order(&self) -> usize {
        self.method.order()
    }

    #[inline]
    fn is_implicit(&self) -> bool {
        self.method.is_implicit()
    }

    #[inline]
    fn is_linear(&self) -> bool {
        self.ode.system.is_linear()
    }

    #[inline]
    fn variable(&self, position: usize) -> &Variable {
        &self.ode.variables[position].0
    }

    #[inline]
    fn rates(&self, time: f64) -> [f64; N] {
        self.evaluate(time, self.state(time))
    }

    fn shifted(&self, position: usize, time: f64, shift: f64) -> f64 {
        self.all_shifted(time, from_fn(|i| if i == position { shift } else { 0.0 }))[position]
    }

    fn probes(&self, _: f64) -> Option<ProbeDates> {
        self.moves().then_some(self.probes)
    }

    fn cutoff(&self, derivatives: &[Signal3; N]) -> f64 {
        let levels = self.ode.thresholds.iter().filter(|(each, _)| !each.is_indicator);
        levels
            .map(|(each, _)| {
                each.reached_by(self.variable(each.watched), derivatives[each.watched])
            })
            .fold(f64::INFINITY, f64::min)
    }
}

pub(super) struct Indicator<'a, S, const N: usize> {
    system: &'a S,
    variables: &'a [(Variable, Time)],
    threshold: Threshold,
    now: f64,
    moment: Moment,
    pub(super) evaluations: Cell<u64>,
}

impl<'a, S: System<N>, const N: usize> Indicator<'a, S, N> {
    pub(super) fn new(
        system: &'a S,
        variables: &'a [(Variable, Time)],
        threshold: Threshold,
        now: Time,
    ) -> Self {
        let (moment, evaluations) = (Moment::new(0.0), Cell::new(0));
        Self { system, variables, threshold, now: now.as_secs_f64(), moment, evaluations }
    }

    pub(super) fn moves(&self) -> bool {
        let moves = |(each, _): &(Variable, Time)| each.derivative != Signal3::default();
        self.moment.was_read() || self.variables.iter().any(moves)
    }
}

impl<S: System<N>, const N: usize> Side for Indicator<'_, S, N> {
    fn nudged(&self, time: f64, quanta: f64) -> f64 {
        self.evaluations.set(self.evaluations.get() + 1);
        let state = from_fn(|i| {
            let variable = &self.variables[i].0;
            nudged(variable.value_after(time), i, quanta, variable)
        });
        let Threshold { watched, sign, .. } = self.threshold;
        sign * self.system.indicator(watched, self.moment.at(self.now + time), state)
    }
}
