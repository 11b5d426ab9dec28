//! Systems whose size is known at run time.

use std::panic::catch_unwind;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use devs::models::qss::*;
use devs::prelude::*;

use super::benchmarks::{Advection, Inverters};
use super::runge_kutta;
use super::runs::sparse_methods;
use crate::{assert_near, modes, numbers};

fn dates<S: SparseSystem>(ode: SparseOde<S>, end: u64) -> (Vec<f64>, u64) {
    let mut sim = Simulation::new(ode);
    let crossings = sim.run_until(Time::secs(end)).unwrap();
    (crossings.iter().map(|(date, _)| date.as_secs_f64()).collect(), sim.model().steps())
}

#[test]
fn a_front_is_where_a_fixed_step_method_puts_it() {
    let advection = Advection { cells: 300 };
    let expected = runge_kutta(advection.start(), 0.1, 400, |_, u| {
        let before = |i: usize| if i == 0 { 1.0 } else { u[i - 1] };
        let rate = |i| 300.0 * (before(i) - u[i]) - 1000.0 * u[i] * (u[i] - 0.5) * (u[i] - 1.0);
        (0..300).map(rate).collect()
    });
    for (method, quantum) in sparse_methods().into_iter().zip([1e-3, 1e-5, 1e-6].repeat(2)) {
        let mut sim =
            Simulation::new(method(advection.clone(), advection.start(), vec![quantum; 300]));
        sim.run_until(Time::millis(100)).unwrap();
        for (found, expected) in numbers(sim.part(), "state").into_iter().zip(&expected) {
            assert_near(found, *expected, 100.0 * quantum);
        }
    }
}

#[test]
#[ignore = "takes some seconds"]
fn the_advection_and_the_inverters_match_qss_solver() {
    let advection = Advection { cells: 20_000 };
    let ode = SparseOde::liqss2(advection.clone(), advection.start(), vec![1e-3; 20_000]);
    let (crossings, steps) = dates(ode.relative_quantum(1e-3), 1);
    // Its figure, and scipy's at a tolerance of 10⁻⁶.
    [0.66683, 0.66780].into_iter().for_each(|date| assert_near(crossings[0], date, 1e-3));
    assert!(4 * steps <= 5 * 811_682, "{steps}");

    let inverters = Inverters { stages: 500 };
    let ode = SparseOde::liqss2(inverters.clone(), inverters.start(), vec![1e-3; 500]);
    let (crossings, steps) = dates(ode.relative_quantum(1e-3), 200);
    // scipy's dates, from which it is 0.76 and 0.15 away.
    assert_eq!(crossings.len(), 2);
    crossings.into_iter().zip([111.793, 121.523]).for_each(|(a, b)| assert_near(a, b, 0.03));
    assert!(4 * steps <= 5 * 85_671, "{steps}");
}

#[test]
fn a_pulse_runs_through_inverters_as_a_fixed_step_method_has_it() {
    let inverters = Inverters { stages: 20 };
    let expected = runge_kutta(inverters.start(), 8.0, 8000, |time, x| {
        let input = |i: usize| if i == 0 { (time - 5.0).max(0.0) } else { x[i - 1] };
        let square = |volts: f64| volts.max(0.0).powi(2);
        (0..20)
            .map(|i| 5.0 - x[i] - 100.0 * (square(input(i) - 1.0) - square(input(i) - x[i] - 1.0)))
            .collect()
    });
    for method in [SparseOde::liqss2, SparseOde::liqss3] {
        let mut sim = Simulation::new(method(inverters.clone(), inverters.start(), [1e-6; 20]));
        sim.run_until(Time::secs(8)).unwrap();
        for (found, expected) in numbers(sim.part(), "state").into_iter().zip(&expected) {
            assert_near(found, *expected, 2e-3);
        }
    }
}

/// Leaky neurons in a ring. Each has a potential and, after all of those, a current. One that
/// fires is reset, and switches its own current off and its neighbour's on.
#[derive(Debug, Default)]
struct Ring {
    neurons: usize,
    calls: AtomicU64,
}

impl SparseSystem for Ring {
    fn derivative(&self, i: usize, _: &Moment, state: &SparseState) -> f64 {
        self.calls.fetch_add(1, Relaxed);
        if i < self.neurons { state.get(i + self.neurons) - state.get(i) } else { 0.0 }
    }

    fn dependencies(&self, i: usize) -> impl IntoIterator<Item = usize> {
        (i < self.neurons).then_some(i + self.neurons)
    }

    fn thresholds(&self) -> Vec<Threshold> {
        (0..self.neurons).map(|i| Threshold::rising(i, 1.0)).collect()
    }

    fn cross(&self, i: usize, state: &mut SparseStateMut) {
        state.set(i, 0.0);
        state.set((i + 1) % self.neurons + self.neurons, state.get(i + self.neurons));
        state.set(i + self.neurons, 0.0);
    }
}

#[test]
fn steps_crossings_and_inputs_cost_the_same_in_a_system_of_any_size() {
    let calls = |neurons: usize, mode| {
        let ring = Ring { neurons, ..Ring::default() };
        let ode = SparseOde::qss3(ring, vec![0.0; 2 * neurons], vec![1e-6; 2 * neurons]);
        let mut sim = Simulation::with(ode, mode);
        sim.inject(Time::secs(1), SparseOdeInput::Set((neurons, 2.0))).unwrap();
        sim.model().system().calls.store(0, Relaxed);
        let spikes = sim.run_until(Time::secs(8)).unwrap();
        assert_eq!(spikes.len(), 10);
        for (nth, (date, SparseOdeOutput::Crossed(neuron))) in spikes.into_iter().enumerate() {
            assert_eq!(neuron, nth % neurons);
            assert_near(date.as_secs_f64(), 1.0 + (nth + 1) as f64 * 2.0_f64.ln(), 1e-4);
        }
        sim.model().system().calls.load(Relaxed)
    };
    for mode in modes() {
        assert_eq!(calls(20, mode.clone()), calls(2000, mode));
    }
}

/// Three variables that decay. From date 2 on, the last one's derivative or else an indicator
/// reads variable `read`.
#[derive(Debug)]
struct Careless {
    read: usize,
    declared: usize,
    in_indicator: bool,
}

impl Careless {
    fn reading(&self, time: &Moment, state: &SparseState) -> f64 {
        // `max` would hide a NaN.
        if time.secs() > 2.0 { state.get(self.read).max(0.0) } else { 0.0 }
    }
}

impl SparseSystem for Careless {
    fn derivative(&self, i: usize, time: &Moment, state: &SparseState) -> f64 {
        -state.get(i) + if i == 2 && !self.in_indicator { self.reading(time, state) } else { 0.0 }
    }

    fn dependencies(&self, _: usize) -> impl IntoIterator<Item = usize> {
        [self.declared]
    }

    fn thresholds(&self) -> Vec<Threshold> {
        self.in_indicator.then(|| Threshold::indicator_rising(7)).into_iter().collect()
    }

    fn indicator(&self, _: usize, time: &Moment, state: &SparseState) -> f64 {
        self.reading(time, state)
    }
}

#[test]
fn a_dependency_that_is_not_declared_is_an_error_whenever_it_is_read() {
    for (read, in_indicator, expected) in [
        (
            1,
            false,
            "the derivative of variable 2 reads variable 1, which is not among its `dependencies`",
        ),
        (3, false, "the derivative of variable 2 reads variable 3 of a system of 3"),
        (0, true, "indicator 7 reads variable 0, which is not among its `indicator_dependencies`"),
    ] {
        for method in sparse_methods() {
            let ode =
                method(Careless { read, declared: 0, in_indicator }, vec![1.0; 3], vec![0.01; 3]);
            let error = Simulation::new(ode).run_until(Time::secs(3)).unwrap_err().to_string();
            assert!(error.contains(expected), "{error}");
        }
    }
}

#[test]
fn what_does_not_fit_the_size_is_refused() {
    let refusal = |declared, quanta: &[f64]| {
        let careless = Careless { read: 0, declared, in_indicator: false };
        let panic = catch_unwind(|| SparseOde::qss2(careless, [1.0; 3], quanta)).unwrap_err();
        *panic.downcast::<String>().unwrap()
    };
    assert_eq!(
        refusal(3, &[1.0; 3]),
        "the derivative of variable 0 depends on variable 3 of a system of 3"
    );
    assert_eq!(refusal(0, &[1.0; 2]), "there are 3 initial values, but 2 quanta");

    let mut sim = Simulation::new(SparseOde::qss2(Ring::default(), [], []));
    sim.inject(Time::secs(1), SparseOdeInput::Set((0, 1.0))).unwrap();
    let error = sim.run_until(Time::NEVER).unwrap_err().to_string();
    assert!(error.contains("there is no variable 0 in a system of 0"), "{error}");
}
