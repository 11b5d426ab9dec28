//! One equation or indicator from now on, as the variables now run.

use std::cell::Cell;

use devs_runtime::Time;

use super::state::Published;
use super::{SparseOde, SparseState, SparseSystem, Unknown, secs};
use crate::qss::forecast::Rates;
use crate::qss::probes::{FARTHEST, NEAREST, ProbeDates};
use crate::qss::roots::rough_cube_root;
use crate::qss::system::{mid_tick, until_break};
use crate::qss::variable::{greater, lesser};
use crate::qss::watch::{Side, nudged};
use crate::qss::{Moment, Signal3, Variable};

pub(super) struct EquationReader<'a, S, const ORDER: usize> {
    system: &'a S,
    unknowns: &'a [Unknown],
    state: SparseState<'a>,
    moment: Moment,
    narrowest: Option<f64>,
    now: Time,
    /// The time since the last plan.
    pub(super) since: f64,
}

impl<S: SparseSystem> SparseOde<S> {
    /// Shows an equation the quantised polynomials of its variables.
    #[inline(always)]
    pub(super) fn admit<const ORDER: usize>(&mut self, reader: usize, now: Time) {
        for input in self.tables.inputs.of(reader) {
            let unknown = &self.unknowns[input];
            let course = unknown.variable.quantised.later(ORDER, unknown.since(now));
            self.shown[input] = Published { course, reader };
        }
    }

    /// An indicator, or an equation that has been admitted.
    #[inline(always)]
    pub(super) fn reader<const ORDER: usize>(
        &mut self,
        reader: usize,
        now: Time,
        since: f64,
    ) -> EquationReader<'_, S, ORDER> {
        let Self { system, unknowns, shown, tables, narrowest, .. } = self;
        let shown = Cell::from_mut(&mut shown[..]).as_slice_of_cells();
        let state = SparseState { shown, tables, reader, order: ORDER, time: Cell::new(0.0) };
        let (moment, narrowest) = (Moment::new(0.0), *narrowest);
        EquationReader { system, unknowns, state, moment, narrowest, now, since }
    }
}

impl<S: SparseSystem, const ORDER: usize> EquationReader<'_, S, ORDER> {
    /// Whether an evaluation so far has read the time.
    #[inline(always)]
    pub(super) fn is_timed(&self) -> bool {
        self.moment.was_read()
    }

    pub(super) fn until_break(&self) -> Time {
        if self.is_timed() {
            until_break(self.now, self.system.next_break(self.now))
        } else {
            Time::NEVER
        }
    }

    #[inline(always)]
    pub(super) fn sketch_now(&self) -> Signal3 {
        let probes = self.plain_probes();
        self.sketch(self.rates(0.0), probes.now, probes.span)[0]
    }

    /// A time in which no variable of an equation moves by a quantum.
    #[inline(always)]
    pub(super) fn still(&self) -> f64 {
        let speed =
            |i: usize| self.unknowns[i].variable.speed(ORDER, self.state.shown[i].get().course);
        self.inputs().map(speed).fold(0.0, greater).recip()
    }

    fn inputs(&self) -> impl Iterator<Item = usize> {
        self.state.tables.inputs.of(self.state.reader)
    }

    #[inline(always)]
    pub(super) fn plain_probes(&self) -> ProbeDates {
        let span = self.unknowns.get(self.state.reader).map_or(f64::INFINITY, |own| own.span);
        ProbeDates::new(secs(self.now), self.narrowest, span)
    }

    /// Where to sample a function of the variables, whose rates of change `speed` gives.
    ///
    /// A neighbour's step may make the probes useless at any time, so they reach only twice as far
    /// as the last ones have lasted. And what moves by less than a quantum needs none.
    pub(super) fn probes_along(
        &self,
        speed: impl Fn(&Variable, f64) -> Signal3,
    ) -> Option<ProbeDates> {
        // In quanta, and at least that of any input.
        let mut fastest = Signal3::default();
        for unknown in self.inputs().map(|input| &self.unknowns[input]) {
            let speed = speed(&unknown.variable, unknown.since(self.now));
            let scale = unknown.variable.quantum().recip();
            fastest.value = greater(fastest.value, speed.value.abs() * scale);
            fastest.slope = greater(fastest.slope, speed.slope.abs() * scale);
            fastest.curvature = greater(fastest.curvature, speed.curvature.abs() * scale);
        }
        if fastest == Signal3::default() && !self.is_timed() {
            return None;
        }
        let mut probes = self.plain_probes();
        let spacing = probes.spacing(0.0);
        probes.reach = lesser(greater(2.0 * self.since, NEAREST * spacing), FARTHEST * spacing);
        if probes.narrowest.is_none() && !self.is_timed() {
            let jerk =
                if fastest.curvature > 0.0 { rough_cube_root(fastest.curvature) } else { 0.0 };
            let pace = fastest.value + fastest.slope.sqrt() + jerk;
            probes.reach = greater(probes.reach, pace.recip());
            probes.still = fastest.at(3, lesser(probes.reach, f64::MAX)).recip();
        }
        Some(probes)
    }
}

impl<S: SparseSystem, const ORDER: usize> Rates<1> for EquationReader<'_, S, ORDER> {
    #[inline(always)]
    fn order(&self) -> usize {
        ORDER
    }

    #[inline(always)]
    fn is_implicit(&self) -> bool {
        self.variable(0).method.is_implicit()
    }

    #[inline(always)]
    fn is_linear(&self) -> bool {
        self.system.is_linear()
    }

    #[inline(always)]
    fn variable(&self, _: usize) -> &Variable {
        &self.unknowns[self.state.reader].variable
    }

    #[inline(always)]
    fn rates(&self, time: f64) -> [f64; 1] {
        self.state.time.set(time);
        let moment = self.moment.at(mid_tick(secs(self.now)) + time);
        [self.system.derivative(self.state.reader, moment, &self.state)]
    }

    #[inline(always)]
    fn shifted(&self, _: usize, time: f64, shift: f64) -> f64 {
        let own = &self.state.shown[self.state.reader];
        let shown @ Published { course, reader } = own.get();
        own.set(Published { course: Signal3 { value: course.value + shift, ..course }, reader });
        let [rate] = self.rates(time);
        own.set(shown);
        rate
    }

    #[inline(always)]
    fn probes(&self, limit: f64) -> Option<ProbeDates> {
        let probes = self.plain_probes();
        if ORDER == 1 && !self.is_timed() {
            None
        } else if limit <= probes.spacing(0.0) {
            Some(probes)
        } else {
            self.probes_along(|variable, since| {
                let Signal3 { slope, curvature, .. } = variable.quantised.later(ORDER, since);
                Signal3 { value: slope, slope: curvature, curvature: 0.0 }
            })
        }
    }
}

impl<S: SparseSystem, const ORDER: usize> Side for EquationReader<'_, S, ORDER> {
    fn nudged(&self, time: f64, quanta: f64) -> f64 {
        let SparseState { shown, tables, reader, .. } = self.state;
        for input in self.inputs() {
            let unknown @ Unknown { variable, .. } = &self.unknowns[input];
            let value = variable.value_after(unknown.since(self.now) + time);
            shown[input]
                .set(Published { course: nudged(value, input, quanta, variable).into(), reader });
        }
        let threshold = tables.thresholds[reader - self.unknowns.len()];
        let moment = self.moment.at(self.now.as_secs_f64() + time);
        threshold.sign * self.system.indicator(threshold.watched, moment, &self.state)
    }
}
