//! When a polynomial next rises through zero. Each gives a time above zero, or infinity.

use super::Signal3;
use super::variable::lesser;

/// For `start` plus the integral of `sign · rate`.
#[inline(always)]
pub(super) fn rise(order: usize, start: f64, sign: f64, rate: Signal3) -> f64 {
    if order == 3 && rate.curvature != 0.0 {
        cubic(start, sign * rate.value, sign * rate.slope, sign * rate.curvature)
    } else {
        quadratic(start, sign * rate.value, sign * rate.slope)
    }
}

/// When `gap` plus the integral of `drift` leaves `-quantum..quantum`, where it starts.
#[inline(always)]
pub(super) fn leave(order: usize, gap: f64, quantum: f64, drift: Signal3) -> f64 {
    if order == 3 && drift.curvature != 0.0 || drift.slope == 0.0 {
        let above = rise(order, gap - quantum, 1.0, drift);
        return lesser(above, rise(order, -gap - quantum, -1.0, drift));
    }
    // The same roots as `quadratic` gives, with one square root and no branch to mispredict. Seen
    // with the acceleration upwards, it leaves below if it gets there, and otherwise above.
    let sign = 1.0_f64.copysign(drift.slope);
    let (gap, speed, acceleration) = (sign * gap, sign * drift.value, drift.slope.abs());
    let (above, below) = (quantum - gap, quantum + gap);
    let square = speed * speed;
    let falls = lesser(speed, 0.0) * lesser(speed, 0.0) >= 2.0 * acceleration * below;
    let distance = choose(falls, -below, above);
    let sum = (square + 2.0 * acceleration * distance).sqrt() + speed.abs();
    let toward = speed * distance > 0.0;
    let time = choose(toward, 2.0 * distance.abs(), sum) / choose(toward, sum, acceleration);
    if time > 0.0 { time } else { f64::INFINITY }
}

#[inline(always)]
fn choose(condition: bool, yes: f64, no: f64) -> f64 {
    std::hint::select_unpredictable(condition, yes, no)
}

/// For `start + speed·t + acceleration·t²/2`.
#[inline(always)]
fn quadratic(start: f64, speed: f64, acceleration: f64) -> f64 {
    let time = if acceleration == 0.0 {
        if speed > 0.0 { -start / speed } else { f64::INFINITY }
    } else {
        // The speed at the rising root. Each branch avoids a difference of near equals.
        let then = (speed * speed - 2.0 * acceleration * start).sqrt();
        if speed > 0.0 { -2.0 * start / (speed + then) } else { (then - speed) / acceleration }
    };
    // With no real root it is NaN.
    if time > 0.0 { time } else { f64::INFINITY }
}

/// For `start + speed·t + acceleration·t²/2 + jerk·t³/6`.
///
/// The closed form loses every digit when `jerk` is mere rounding, so this finds the stretch on
/// which the cubic rises through zero, and closes in.
fn cubic(start: f64, speed: f64, acceleration: f64, jerk: f64) -> f64 {
    let rate = Signal3 { value: speed, slope: acceleration, curvature: jerk };
    let value = |time| start + rate.integral(3, time);
    let trough = quadratic(speed, acceleration, jerk);
    let crest = quadratic(-speed, -acceleration, -jerk);
    let rises_now = [speed, acceleration, jerk].into_iter().find(|&each| each != 0.0) > Some(0.0);
    let (low, mut high) =
        if rises_now && start < 0.0 && (crest.is_infinite() || value(crest) >= 0.0) {
            (0.0, crest)
        } else if trough.is_finite() && value(trough) < 0.0 {
            (trough, if crest > trough { crest } else { f64::INFINITY })
        } else {
            return f64::INFINITY;
        };
    if high.is_finite() && value(high) < 0.0 {
        return f64::INFINITY;
    }
    // About when the first term would close the gap alone.
    let (gap, there) = (-value(low), rate.later(3, low));
    let mut stride = (gap / there.value.abs())
        .min((2.0 * gap / there.slope.abs()).sqrt())
        .min(rough_cube_root(6.0 * gap / jerk.abs()))
        .max(f64::MIN_POSITIVE);
    while low + stride < high && value(low + stride) < 0.0 {
        stride *= 2.0;
    }
    high = high.min(low + stride);
    if high.is_finite() {
        close_in(low, high, |time| (value(time), rate.at(3, time)))
    } else {
        high
    }
}

/// Within 4%, for a number that is not negative.
#[inline]
pub(super) fn rough_cube_root(number: f64) -> f64 {
    f64::from_bits(number.to_bits() / 3 + 0x2A9F_7893_0000_0000)
}

/// The root of a function that rises between `low` and `high`, and gives its slope too: Newton's
/// method, with bisection wherever that would leave them.
pub(super) fn close_in(mut low: f64, mut high: f64, function: impl Fn(f64) -> (f64, f64)) -> f64 {
    let mut guess = high;
    for _ in 0..100 {
        let (value, slope) = function(guess);
        *(if value < 0.0 { &mut low } else { &mut high }) = guess;
        let next = guess - value / slope;
        // The error of Newton's step is about the square of its length.
        if (next - guess).abs() <= 1e-8 * guess {
            return next;
        }
        guess = if low < next && next < high { next } else { low.midpoint(high) };
    }
    guess
}
