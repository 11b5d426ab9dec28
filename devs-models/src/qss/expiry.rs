//! How long the polynomials for some rates stay right.

use std::array::from_fn;

use super::Signal3;
use super::forecast::Rates;
use super::probes::{HORIZON, ProbeDates, TICK};
use super::variable::{greater, lesser};

/// The error, in quanta, that the rates' polynomials may cause in one step.
pub(super) const TOLERANCE: f64 = 0.125;

/// As [`expiry`], for constants that stand for straight lines of the time.
#[cold]
pub(super) fn ramp_expiry<const N: usize>(
    equations: &impl Rates<N>,
    first: [f64; N],
    limit: f64,
) -> Option<(f64, usize)> {
    let time = lesser(limit, 1.0);
    let later = equations.rates(time);
    let expiry = |i: usize| {
        let slope = (later[i] - first[i]).abs() / time;
        ((2.0 * TOLERANCE * equations.variable(i).quantum() / slope).sqrt(), i)
    };
    (0..N).map(expiry).filter(|&(time, _)| time < limit).min_by(|a, b| a.0.total_cmp(&b.0))
}

/// How far each rate is from its polynomial at a time, and the error that this has added up to.
#[derive(Clone, Copy)]
struct Departure<const N: usize> {
    time: f64,
    rates: [f64; N],
    errors: [f64; N],
}

/// The first time before `limit` at which a polynomial has put its variable out by `tolerance`
/// quanta, with that variable's position.
#[inline(always)]
pub(super) fn expiry<const N: usize>(
    equations: &impl Rates<N>,
    probes: &ProbeDates,
    derivatives: &[Signal3; N],
    limit: f64,
    tolerance: f64,
) -> Option<(f64, usize)> {
    let limit = lesser(limit, HORIZON - probes.now);
    let allowed: [f64; N] = from_fn(|i| tolerance * equations.variable(i).quantum());
    let mut good = Departure { time: 0.0, rates: [0.0; N], errors: [0.0; N] };
    while good.time < limit {
        let time = lesser(probes.after(good.time), limit);
        match probe(equations, derivatives, &allowed, &good, time) {
            (next, None) => good = next,
            (bad, Some(position)) => {
                return Some(narrow(equations, derivatives, &allowed, good, bad, position));
            }
        }
    }
    None
}

/// Goes on from `good` to `time`, and gives the position of an error that is beyond `allowed`.
#[inline(always)]
fn probe<const N: usize>(
    equations: &impl Rates<N>,
    derivatives: &[Signal3; N],
    allowed: &[f64; N],
    good: &Departure<N>,
    time: f64,
) -> (Departure<N>, Option<usize>) {
    let (found, width) = (equations.rates(time), time - good.time);
    let rates: [f64; N] = from_fn(|i| found[i] - derivatives[i].at(equations.order(), time));
    let mut errors: [f64; N] = from_fn(|i| good.errors[i] + rates[i] * width);
    let mut beyond = None;
    for i in (0..N).rev() {
        if errors[i].abs() > allowed[i] && equations.is_implicit() {
            errors[i] /= forgetting(equations.jacobian(i, time, found[i]), width);
        }
        if errors[i].abs() > allowed[i] || errors[i].is_nan() {
            beyond = Some(i);
        }
    }
    (Departure { time, rates, errors }, beyond)
}

/// By how much a stiff variable shrinks an error in `time`. A lasting departure of its rate is as
/// if it were off by `departure / jacobian`, and that may be half a quantum.
#[inline(always)]
pub(super) fn forgetting(jacobian: f64, time: f64) -> f64 {
    1.0 + greater(-jacobian, 0.0) * time * (0.5 / TOLERANCE)
}

/// Bisects until the departure is smooth, and then stops short of it, or until it is a jump that
/// has been placed well enough, and then stops just past it.
#[cold]
fn narrow<const N: usize>(
    equations: &impl Rates<N>,
    derivatives: &[Signal3; N],
    allowed: &[f64; N],
    mut good: Departure<N>,
    mut bad: Departure<N>,
    mut position: usize,
) -> (f64, usize) {
    loop {
        let (width, before, after) =
            (bad.time - good.time, good.rates[position], bad.rates[position]);
        let middle = good.time + width / 2.0;
        let placed = after.abs() * width <= allowed[position] / 2.0;
        if placed || width <= TICK || middle <= good.time || middle >= bad.time {
            return (bad.time, position);
        }
        if (after - before).abs() < after.abs() / 2.0 {
            return (good.time, position);
        }
        match probe(equations, derivatives, allowed, &good, middle) {
            (next, None) => good = next,
            (next, Some(beyond)) => (bad, position) = (next, beyond),
        }
    }
}
