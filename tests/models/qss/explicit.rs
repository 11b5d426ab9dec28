//! Each order on equations that are not stiff.

use devs::models::qss::*;
use devs::prelude::*;

use super::{METHODS, everywhere, methods};
use crate::{assert_near, child, modes, numbers, storable};

/// x″ + 3x′ + 2x = 0, whose eigenvalues are -1 and -2.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
struct Damped;

const _: [fn(); 2] = [storable::<Ode<Damped, 2>>, storable::<Diagram>];

impl System<2> for Damped {
    fn derivatives(&self, [x, v]: [f64; 2]) -> [f64; 2] {
        [v, -2.0 * x - 3.0 * v]
    }
}

fn damped(time: f64) -> [f64; 2] {
    let (slow, fast) = ((-time).exp(), (-2.0 * time).exp());
    [2.0 * slow - fast, 2.0 * (fast - slow)]
}

/// Kofman's bound |V| |Re(Λ)⁻¹Λ| |V⁻¹| q in quanta, with V = [1 1; -1 -2].
const BOUND: [f64; 2] = [5.0, 7.0];

fn assert_within_the_bound<M: Model>(
    mut sim: Simulation<M>,
    quantum: f64,
    read: fn(&Simulation<M>) -> Vec<f64>,
) {
    for tenth in 0..100 {
        sim.run_until(Time::millis(100 * tenth)).unwrap();
        for ((found, exact), bound) in
            read(&sim).into_iter().zip(damped(tenth as f64 / 10.0)).zip(BOUND)
        {
            assert_near(found, exact, bound * quantum);
        }
    }
}

#[test]
fn a_linear_system_stays_within_the_global_error_bound() {
    for method in methods() {
        for quantum in [1e-2, 1e-4] {
            let sim = Simulation::new(method(Damped, [1.0, 0.0], [quantum; 2]));
            assert_within_the_bound(sim, quantum, |sim| numbers(sim.part(), "state"));
        }
    }
}

coupled! {
    struct Diagram { x: Integrator, v: Integrator, force: Sum }
    couplings {
        v.quantised -> x.derivative;
        x.quantised(x) -> force.term((0, x));
        v.quantised(v) -> force.term((1, v));
        force.total -> v.derivative;
    }
}

#[test]
fn a_block_diagram_stays_within_the_same_bound() {
    for method in [Integrator::qss1, Integrator::qss2, Integrator::liqss1, Integrator::liqss2] {
        for mode in modes() {
            let diagram = Diagram {
                x: method(1.0, 1e-3),
                v: method(0.0, 1e-3),
                force: Sum::new([-2.0, -3.0]),
            };
            assert_within_the_bound(Simulation::with(diagram, mode), 1e-3, |sim| {
                ["x", "v"].map(|name| numbers(child(sim.part(), name, None), "value")[0]).into()
            });
        }
    }
}

coupled! {
    struct Diagram3 { x: Integrator3, v: Integrator3, force: Sum3 }
    couplings {
        v.quantised -> x.derivative;
        x.quantised(x) -> force.term((0, x));
        v.quantised(v) -> force.term((1, v));
        force.total -> v.derivative;
    }
}

#[test]
fn a_diagram_of_the_third_order_stays_within_it_in_few_steps() {
    for method in [Integrator3::qss3, Integrator3::liqss3] {
        for mode in modes() {
            let (x, v) = (method(1.0, 1e-7), method(0.0, 1e-7));
            let sim = Simulation::with(Diagram3 { x, v, force: Sum3::new([-2.0, -3.0]) }, mode);
            assert_within_the_bound(sim, 1e-7, |sim| {
                // The second order takes about 4,000.
                assert!(sim.model().x.steps() < 500);
                ["x", "v"].map(|name| numbers(child(sim.part(), name, None), "value")[0]).into()
            });
        }
    }
}

#[test]
fn a_sparse_system_stays_within_it_too() {
    for method in METHODS {
        let mut run = method.sparse(Damped, [1.0, 0.0], [1e-3; 2]);
        for tenth in 0..100 {
            let (found, exact) = (run.at(f64::from(tenth) / 10.0), damped(f64::from(tenth) / 10.0));
            (0..2).for_each(|i| assert_near(found[i], exact[i], BOUND[i] * 1e-3));
        }
    }
}

/// x′ = r x
#[derive(Clone, Debug)]
struct Growth(f64);

impl System<1> for Growth {
    fn derivatives(&self, [x]: [f64; 1]) -> [f64; 1] {
        [self.0 * x]
    }
}

#[test]
fn a_relative_quantum_follows_a_variable_over_many_decades() {
    for method in METHODS {
        for rate in [1.0, -1.0] {
            for mut run in method.relative_quantum(1e-3).both(Growth(rate), [1.0], [1e-20]) {
                assert_near(run.at(20.0)[0] / (20.0 * rate).exp(), 1.0, 0.02);
                assert!(run.steps() < 21_000, "{}", run.steps());
            }
        }
    }
    let mut sim = Simulation::new(Integrator::qss1(1.0, 1e-9).relative_quantum(0.01));
    sim.inject(Time::ZERO, IntegratorInput::Derivative(1.0.into())).unwrap();
    // Each is 1% above the last, up to 100.
    assert_eq!(sim.run_until(Time::secs(99)).unwrap().len(), 1 + 100.0_f64.log(1.01) as usize);
}

#[test]
fn a_variable_leaves_an_unstable_rest_on_its_own_side() {
    for start in [-4e-4, 4e-4] {
        everywhere(Growth(1.0), [start], [1e-3], |mut run| assert!(run.at(8.0)[0] / start > 100.0));
    }
}

#[test]
fn a_quantum_near_the_spacing_of_floats_is_right_and_one_below_it_is_refused() {
    let gain = |quantum| {
        let mut sim = Simulation::new(Integrator::qss1(1e13, quantum));
        sim.inject(Time::ZERO, IntegratorInput::Derivative(1.0.into())).unwrap();
        let sent = sim.run_until(Time::secs(10))?;
        let (_, IntegratorOutput::Quantised(last)) = sent.last().unwrap();
        Ok::<_, devs::Error>(last.value - 1e13)
    };
    for quantum in [2e-3, 2.8e-3, 3e-3, 5e-3, 0.0107, 0.1] {
        assert_near(gain(quantum).unwrap(), 10.0, 2.5 * quantum);
    }
    let error = gain(1e-3).unwrap_err().to_string();
    assert!(error.contains("a quantum of 1e-3 is below 1.953125e-3"), "{error}");
    everywhere(Growth(-1.0), [1e13], [1e-3], |mut run| {
        assert!(run.failure(1.0).contains("the spacing of floats"));
    });
    everywhere(Growth(0.0), [1e13], [1e-3], |mut run| assert_eq!(run.at(1.0), [1e13]));
}

#[test]
fn steps_grow_as_the_orders_root_of_the_inverse_quantum() {
    let growth = |method: fn(Damped, [f64; 2], [f64; 2]) -> Ode<Damped, 2>, quantum: f64| {
        let steps = |quantum| {
            let mut sim = Simulation::new(method(Damped, [1.0, 0.0], [quantum; 2]));
            sim.run_until(Time::secs(3)).unwrap();
            sim.model().steps() as f64
        };
        (steps(quantum / 100.0) / steps(quantum)).log(100.0)
    };
    assert_near(growth(Ode::qss1, 5e-3), 1.0, 0.02);
    assert_near(growth(Ode::qss2, 1e-5), 0.5, 0.02);
    assert_near(growth(Ode::qss3, 1e-7), 1.0 / 3.0, 0.02);
    assert_near(growth(Ode::liqss1, 5e-3), 1.0, 0.02);
    assert_near(growth(Ode::liqss2, 1e-5), 0.5, 0.02);
    assert_near(growth(Ode::liqss3, 1e-8), 1.0 / 3.0, 0.02);
}

#[test]
fn a_derivative_that_is_no_number_is_an_error() {
    let mut sim = Simulation::new(Integrator::qss1(0.0, 0.1));
    sim.inject(Time::secs(1), IntegratorInput::Derivative(f64::NAN.into())).unwrap();
    let error = sim.run_until(Time::NEVER).unwrap_err().to_string();
    assert!(error.contains("not finite"), "{error}");
}
