//! Polynomials for the rates of some equations, and the steps that follow from them.

use std::array::from_fn;

use super::expiry::{TOLERANCE, expiry, ramp_expiry};
use super::probes::{ProbeDates, TICK};
use super::variable::{greater, lesser};
use super::{Signal3, Variable};

/// A fit is never made for a longer step.
pub(super) const LONGEST_SPAN: f64 = 1e6;
/// The length of step that is assumed before there has been one.
const FIRST_SPAN: f64 = 1e-6;

/// `N` equations along the quantised polynomials. Times are from now.
pub(super) trait Rates<const N: usize> {
    fn order(&self) -> usize;
    fn is_implicit(&self) -> bool;
    fn is_linear(&self) -> bool;
    fn variable(&self, position: usize) -> &Variable;
    fn rates(&self, time: f64) -> [f64; N];
    /// One rate, with `shift` added to its own variable.
    fn shifted(&self, position: usize, time: f64, shift: f64) -> f64;
    /// Where to sample as far as `limit`, unless nothing that the rates read can change.
    fn probes(&self, limit: f64) -> Option<ProbeDates>;

    /// When something other than a step will end the polynomials.
    fn cutoff(&self, _derivatives: &[Signal3; N]) -> f64 {
        f64::INFINITY
    }

    /// How a rate, which is `rate` at `time`, changes with its own variable.
    #[inline(always)]
    fn jacobian(&self, position: usize, time: f64, rate: f64) -> f64 {
        let shift = self.variable(position).trial_shift();
        let slope = (self.shifted(position, time, shift) - rate) * shift.recip();
        if slope.is_finite() { slope } else { 0.0 }
    }

    /// The polynomials through `first` and as many later rates as the order needs, all early in a
    /// step of length `span`.
    #[inline(always)]
    fn fit(&self, first: [f64; N], span: f64) -> [Signal3; N] {
        if self.order() == 1 {
            return first.map(Signal3::from);
        }
        let apart = apart(self.order(), span);
        let (second, scale) = (self.rates(apart), apart.recip());
        let slope = |i: usize| (second[i] - first[i]) * scale;
        if self.order() == 2 {
            return from_fn(|i| Signal3 { value: first[i], slope: slope(i), curvature: 0.0 });
        }
        let third = self.rates(2.0 * apart);
        from_fn(|i| {
            let bend = (third[i] - second[i]) * scale - slope(i);
            Signal3 { value: first[i], slope: slope(i) - bend / 2.0, curvature: bend * scale }
        })
    }

    /// A fit that is only good for choosing quantised polynomials, since nothing checks it.
    #[inline(always)]
    fn sketch(&self, first: [f64; N], now: f64, span: f64) -> [Signal3; N] {
        let span = if span > 0.0 { greater(span, shortest_span(now)) } else { FIRST_SPAN };
        self.fit(first, span).map(|each| if each.is_finite() { each } else { each.value.into() })
    }
}

/// The points of a fit for a shorter step would round to one date.
#[inline(always)]
pub(super) fn shortest_span(now: f64) -> f64 {
    greater(now * 1e-12, TICK)
}

/// The distance between the points of a fit: a power of two, so that adding it to a date is exact.
#[inline(always)]
fn apart(order: usize, span: f64) -> f64 {
    let share = if order == 3 { 1.0 / 16.0 } else { 1.0 / 1024.0 };
    f64::from_bits((span * share).to_bits() & f64::INFINITY.to_bits())
}

pub(super) struct Forecast<const N: usize> {
    pub(super) derivatives: [Signal3; N],
    /// When each variable takes its next step.
    pub(super) steps: [f64; N],
    /// When a polynomial stops being right, or known to be right.
    pub(super) expiry: f64,
    /// The length of step to expect next.
    pub(super) span: f64,
}

/// Fits the rates, which are `first` now, for a step of about `span`, and checks the fit as far as
/// the next step or `limit`.
///
/// Points that are too close for the step give slopes of rounding alone, and points too far apart
/// give wrong ones, so a fit that turns out to be for another length of step is made again.
#[inline(always)]
pub(super) fn forecast<const N: usize>(
    equations: &impl Rates<N>,
    first: [f64; N],
    now: f64,
    span: f64,
    limit: f64,
) -> Forecast<N> {
    let (order, is_linear) = (equations.order(), equations.is_linear());
    let (shortest, longest) = (shortest_span(now), lesser(limit, LONGEST_SPAN));
    let slack = if order == 3 { 16.0 } else { 4096.0 };
    // A settled variable stays so only under the fit by which it settled, and probes tell if that
    // was too short.
    let keeps_span = equations.is_implicit() && !is_linear && span > 0.0;
    let (mut span, mut may_grow) = (lesser(span, longest), if keeps_span { 0 } else { 4 });
    loop {
        span = greater(span, shortest);
        let may_shrink = order > 1 && span > shortest;
        let derivatives = equations.fit(first, span);
        if may_shrink && !derivatives.iter().all(|each| each.is_finite()) {
            (span, may_grow) = (span / 16.0, 0);
            continue;
        }
        let mut steps: [f64; N] =
            from_fn(|i| equations.variable(i).step_under(order, derivatives[i]));
        let step = steps.into_iter().fold(f64::INFINITY, lesser);
        let probes = equations.probes(lesser(step, limit));
        let reach = probes.filter(|_| !is_linear).map_or(f64::INFINITY, |probes| probes.reach);
        let wanted = lesser(lesser(step, limit), reach);
        if order > 1 && probes.is_some() && may_grow > 0 && lesser(wanted, longest) > slack * span {
            (span, may_grow) = (lesser(wanted, longest), may_grow - 1);
            continue;
        }
        let checked = lesser(wanted, equations.cutoff(&derivatives));
        let found = probes.and_then(|probes| match (is_linear, order) {
            (false, _) => expiry(equations, &probes, &derivatives, checked, TOLERANCE),
            (true, 1) => ramp_expiry(equations, first, checked),
            (true, _) => None,
        });
        let expiry = found.map_or(reach, |(time, _)| time);
        let length = lesser(step, expiry);
        if may_shrink && step > 0.0 && length < 4.0 * apart(order, span) {
            (span, may_grow) = (length, 0);
            continue;
        }
        if let Some((time, position)) = found.filter(|_| equations.is_implicit()) {
            // A new fit alone would send a settled variable to the edge of its quantum.
            steps[position] = lesser(steps[position], time);
        }
        let span = if step > 0.0 { lesser(length, LONGEST_SPAN) } else { span };
        return Forecast { derivatives, steps, expiry, span };
    }
}
