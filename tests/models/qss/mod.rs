//! The integrators, against closed forms, a fixed-step method, scipy and published figures.

mod benchmarks;
mod crossings;
mod explicit;
mod forcing;
mod runs;
mod sparse;
mod stiff;
mod stored;

use runs::{METHODS, everywhere, methods};

/// The classical Runge-Kutta method, with steps that are too short to matter.
fn runge_kutta(
    mut state: Vec<f64>,
    end: f64,
    steps: u32,
    rates: impl Fn(f64, &[f64]) -> Vec<f64>,
) -> Vec<f64> {
    let width = end / f64::from(steps);
    let moved = |state: &[f64], rates: &[f64], time: f64| -> Vec<f64> {
        state.iter().zip(rates).map(|(value, rate)| value + rate * time).collect()
    };
    for time in (0..steps).map(|step| f64::from(step) * width) {
        let a = rates(time, &state);
        let b = rates(time + width / 2.0, &moved(&state, &a, width / 2.0));
        let c = rates(time + width / 2.0, &moved(&state, &b, width / 2.0));
        let d = rates(time + width, &moved(&state, &c, width));
        for (i, value) in state.iter_mut().enumerate() {
            *value += (a[i] + 2.0 * (b[i] + c[i]) + d[i]) * width / 6.0;
        }
    }
    state
}
