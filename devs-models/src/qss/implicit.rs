//! The step of the linearly implicit methods.
//!
//! Near its present course a variable `x` has the rate `a·q + u(t)`, where `q` is its quantised
//! polynomial and `a` its own entry in the Jacobian. For the order `n`, choosing the gap `p = x − q`
//! decides `q`, provided that `Σ aⁿ⁻ᵏ p⁽ᵏ⁾` is the `n`-th derivative that `x` would have if `q` were
//! `x` itself.
//!
//! - If a constant gap within the quantum does that, the variable has settled: `x` and `q` run
//!   side by side until something else changes.
//! - Otherwise the gap is Legendre's polynomial of degree `n`, as long as that condition makes it.
//!   It uses the quantum on both sides, and its mean is zero, so the errors that it causes in other
//!   variables mostly cancel.

use super::roots::{close_in, rough_cube_root};
use super::{Signal3, Variable};

/// The share of the quantum that the gap starts at. The rest is room for what is not linear.
const SWING: f64 = 0.95;
/// The sizes of the derivatives at 0 of Legendre's polynomials on 0..1, by degree.
const LEGENDRE: [[f64; 2]; 3] = [[2.0, 0.0], [6.0, 12.0], [12.0, 60.0]];

impl Variable {
    /// A change of the quantised value by which to measure the Jacobian. It is towards the value,
    /// where the equation is sure to be defined.
    #[inline(always)]
    pub(super) fn trial_shift(&self) -> f64 {
        self.quantum().copysign(self.value - self.quantised.value)
    }

    /// The implicit step, where `a` is how the rate changes with the quantised value. Tells
    /// whether the variable has settled.
    #[inline(always)]
    pub(super) fn quantise_implicitly(&mut self, order: usize, a: f64) -> bool {
        let terms = |signal: Signal3| [signal.value, signal.slope, signal.curvature];
        let (rate, old, quantum) = (terms(self.derivative), terms(self.quantised), self.quantum());
        let highest = (0..order).fold(self.value, |lower, k| rate[k] + a * (lower - old[k]));
        let (size, power) = (highest.abs(), (0..order).fold(1.0, |power, _| power * a.abs()));
        let mut new = [0.0; 4];
        let near = size <= quantum * power;
        if near && a < 0.0 {
            // From the top down, since the other way multiplies rounding by `a`.
            for k in (0..order).rev() {
                new[k] = old[k] + (new[k + 1] - rate[k]) * a.recip();
            }
        } else if !near {
            let swing = SWING * quantum;
            let pace = inverse_length(order, a, size * swing.recip());
            let mut gap = swing.copysign(if order == 2 { highest } else { -highest });
            new[0] = self.value - gap;
            for k in 1..order {
                gap *= -pace;
                new[k] =
                    rate[k - 1] + a * (new[k - 1] - old[k - 1]) - gap * LEGENDRE[order - 1][k - 1];
            }
        } else {
            // Beside an unstable rest, a swing could fall on its other side.
            self.quantise();
            return false;
        }
        self.quantised = Signal3 { value: new[0], slope: new[1], curvature: new[2] };
        if !((self.value - new[0]).abs() < quantum && self.quantised.is_finite()) {
            self.quantise();
        }
        near
    }
}

/// One over the length of the step, given the highest derivative in swings, which is above `|a|ⁿ`.
#[inline(always)]
fn inverse_length(order: usize, a: f64, highest: f64) -> f64 {
    match order {
        1 => (highest + a) / 2.0,
        2 => (3.0 * a + (12.0 * highest - 3.0 * a * a).sqrt()) * (1.0 / 12.0),
        _ => close_in(0.0, 1.05 * rough_cube_root(highest / 120.0) + a.max(0.0), |w| {
            let value = ((120.0 * w - 60.0 * a) * w + 12.0 * a * a) * w - a * a * a;
            (value - highest, (360.0 * w - 120.0 * a) * w + 12.0 * a * a)
        }),
    }
}
