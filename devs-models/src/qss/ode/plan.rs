//! The steps of an [`Ode`]: taking those that are due, and dating the next.

use std::array::from_fn;

use devs_runtime::Time;

use super::Ode;
use super::course::Trajectories;
use crate::qss::expiry::{TOLERANCE, expiry};
use crate::qss::forecast::{Forecast, LONGEST_SPAN, Rates, forecast};
use crate::qss::probes::{FARTHEST, NEAREST, ProbeDates, TICK};
use crate::qss::system::until_break;
use crate::qss::{QssMethod, Signal3, System};

/// Once inputs have made this many probes useless, a plan looks only `THRIFTY` probes ahead, unless
/// the last one ran out with no event.
const WASTE: u64 = 1 << 22;
const THRIFTY: f64 = 512.0;
/// How many times faster a variable must be to count as following another at once.
const SEPARATION: f64 = 16.0;

impl<S: System<N>, const N: usize> Ode<S, N> {
    /// Gives the variables their derivatives, with no check of how long those hold.
    fn refit(&mut self, now: Time) {
        let course = self.course(now);
        let derivatives = course.sketch(course.rates(0.0), course.probes.now, self.search.span);
        if derivatives.iter().all(|each| each.is_finite()) {
            self.drive(derivatives);
        }
    }

    fn drive(&mut self, derivatives: [Signal3; N]) {
        self.variables.iter_mut().zip(derivatives).for_each(|((each, _), rate)| each.drive(rate));
    }

    pub(super) fn take_steps(&mut self, now: Time, elapsed: Time) {
        let method = self.method();
        for position in 0..N {
            if self.variables[position].1 != elapsed {
                continue;
            }
            self.steps += 1;
            if method.is_implicit() {
                self.refit(now);
                let (own, jacobian) = self.jacobians(now, position);
                let variable = &mut self.variables[position].0;
                let settled = variable.quantise_implicitly(method.order(), jacobian);
                self.search.settled.resize(N, 0.0);
                self.search.settled[position] = if settled { own } else { 0.0 };
            } else {
                self.variables[position].0.quantise();
            }
        }
    }

    /// How a variable's rate changes with its own value: at once, and when the much faster
    /// variables that have settled have followed it. Without the second, a slow variable that
    /// depends on itself through a fast one would swing to and fro for ever.
    fn jacobians(&self, now: Time, position: usize) -> (f64, f64) {
        let (course, shift) = (self.course(now), self.variables[position].0.trial_shift());
        let mut shifts = from_fn(|i| if i == position { shift } else { 0.0 });
        let shifted = course.all_shifted(0.0, shifts);
        let change = |rates: &[f64; N], i: usize| rates[i] - self.variables[i].0.derivative.value;
        let own = change(&shifted, position) / shift;
        let own = if own.is_finite() { own } else { 0.0 };
        let mut slowest = f64::INFINITY;
        for (i, &jacobian) in self.search.settled.iter().enumerate() {
            if i != position && -jacobian > SEPARATION * own.abs() && change(&shifted, i) != 0.0 {
                (shifts[i], slowest) = (-change(&shifted, i) / jacobian, slowest.min(-jacobian));
            }
        }
        if slowest.is_infinite() {
            return (own, own);
        }
        let followed = change(&course.all_shifted(0.0, shifts), position) / shift;
        (own, if SEPARATION * followed.abs() < slowest { followed } else { own })
    }

    /// Starts the quantised polynomials anew, after the state or the mode has jumped. An implicit
    /// method leaves alone the variables that have not, since they may have settled.
    pub(super) fn restart(&mut self, now: Time, jumped: [bool; N]) {
        let method = self.method();
        let quantise = |ode: &mut Self| {
            let chosen = (0..N).filter(|&i| jumped[i] || !method.is_implicit());
            chosen.for_each(|i| ode.variables[i].0.quantise());
        };
        quantise(self);
        self.drive(self.course(now).rates(0.0).map(Signal3::from));
        quantise(self);
        if method.order() == 3 {
            self.refit(now);
            quantise(self);
        }
        self.disarm_after_jump(now);
    }

    /// How far to probe.
    fn reach(&self, probes: &ProbeDates, eventful: bool) -> f64 {
        let far = FARTHEST * probes.spacing(0.0);
        if self.thresholds.iter().any(|(each, _)| each.is_indicator) {
            // The rates are probed first, and a crossing may make all of that useless.
            (2.0 * probes.span).clamp(NEAREST * probes.spacing(0.0), far)
        } else if eventful && self.search.wasted > WASTE {
            THRIFTY * probes.spacing(0.0)
        } else if probes.narrowest.is_some() {
            far
        } else {
            f64::INFINITY
        }
    }

    /// Evaluates the system, and gives the delay to the next step, crossing, break or new fit.
    pub(super) fn plan(&mut self, now: Time, eventful: bool) -> Time {
        let mut course = self.course(now);
        let mut first = course.rates(0.0);
        if !first.iter().all(|rate| rate.is_finite()) {
            // A quantised value may leave an equation's domain, as below the zero of a root.
            self.variables.iter_mut().for_each(|(variable, _)| variable.quantise());
            course = self.course(now);
            first = course.rates(0.0);
        }
        course.probes.reach = self.reach(&course.probes, eventful);
        let probes = course.probes;
        let end = until_break(now, self.system.next_break(now));
        // At its very date a break has already changed the rates.
        let limit = end.as_secs_f64() - TICK;
        let Forecast { derivatives, steps, expiry, span } = match self.method() {
            QssMethod::Qss2 if !course.is_timed() => tangents(&course, first, limit),
            _ => forecast(&course, first, probes.now, self.search.span, limit),
        };
        (self.search.probed, self.search.span) = (course.evaluations.get(), span);
        self.drive(derivatives);
        let mut next = end.min(Time::at_least_secs_f64(expiry)).min(self.plan_levels());
        for ((_, due), step) in self.variables.iter_mut().zip(steps) {
            *due = Time::at_least_secs_f64(step);
            next = next.min(*due);
        }
        next = self.plan_indicators(now, probes, next);
        if next > Time::MAX - now { Time::NEVER } else { next }
    }
}

/// The forecast of QSS2 for equations that do not read the time.
///
/// Its arithmetic fixes the traces of that method. Probes shorten its step only where that would be
/// out by a whole quantum.
fn tangents<S: System<N>, const N: usize>(
    course: &Trajectories<'_, S, N>,
    first: [f64; N],
    limit: f64,
) -> Forecast<N> {
    let variables = || (0..N).map(|i| course.variable(i));
    // The time in which the fastest quantised line moves by a quantum.
    let paces = variables().map(|each| each.quantum() / each.quantised.slope.abs());
    let pace = paces.fold(f64::INFINITY, f64::min);
    let later = if pace.is_finite() { course.rates(pace / 16.0) } else { first };
    let derivatives = from_fn(|i| Signal3 {
        value: first[i],
        slope: (later[i] - first[i]) * 16.0 / pace,
        curvature: 0.0,
    });
    let steps: [f64; N] = from_fn(|i| course.variable(i).step_under(2, derivatives[i]));
    let step = steps.into_iter().fold(course.cutoff(&derivatives), f64::min);
    let mut ends = f64::INFINITY;
    if let Some(probes) = course.probes(limit).filter(|_| !course.is_linear()) {
        let delay = Time::at_least_secs_f64(step);
        let safe = while_straight(course, &derivatives, delay);
        ends = if safe < delay { safe.as_secs_f64().min(probes.reach) } else { probes.reach };
        let limit = step.min(ends).min(limit);
        let expiry = |tolerance| expiry(course, &probes, &derivatives, limit, tolerance);
        ends = expiry(1.0).and_then(|_| expiry(TOLERANCE)).map_or(ends, |(time, _)| time);
    }
    Forecast { derivatives, steps, expiry: ends, span: step.min(ends).min(LONGEST_SPAN) }
}

/// Halves `delay` until the rates are near their straight lines at its end and at a third of it.
fn while_straight<const N: usize>(
    course: &impl Rates<N>,
    derivatives: &[Signal3; N],
    delay: Time,
) -> Time {
    const FAR: Time = Time::secs(1 << 20);
    let holds = |delay: Time| {
        let time = delay.as_secs_f64();
        course.rates(time).into_iter().enumerate().all(|(i, rate)| {
            (rate - derivatives[i].at(2, time)).abs() * time <= course.variable(i).quantum()
        })
    };
    let (mut safe, mut tried) = (delay, delay.min(FAR));
    while tried > Time::TICK && !(holds(tried) && holds(tried / 3)) {
        tried /= 2;
        safe = tried;
    }
    safe
}
