use devs::models::qss::*;
use devs::prelude::*;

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
    for method in [Ode::qss1, Ode::qss2] {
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
    for method in [Integrator::qss1, Integrator::qss2] {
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

#[test]
fn steps_grow_as_the_inverse_of_the_quantum_and_of_its_root() {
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
}

#[derive(Debug)]
struct Ball;

impl System<2> for Ball {
    fn derivatives(&self, [_, speed]: [f64; 2]) -> [f64; 2] {
        [speed, -9.81]
    }

    fn thresholds(&self) -> Vec<Threshold> {
        vec![Threshold::falling(0, 0.0)]
    }

    fn cross(&mut self, _: usize, [_, speed]: &mut [f64; 2]) {
        *speed *= -0.8;
    }
}

#[test]
fn a_ball_bounces_at_the_dates_of_the_geometric_series() {
    let fall = (2.0 * 10.0 / 9.81_f64).sqrt();
    let balls = [
        (Ode::qss2(Ball, [10.0, 0.0], [1e-2; 2]), 1e-7),
        (Ode::qss1(Ball, [10.0, 0.0], [1e-3; 2]), 1e-2),
    ];
    for (ball, tolerance) in balls {
        let bounces = Simulation::new(ball).run_until(Time::secs(11)).unwrap();
        assert_eq!(bounces.len(), 9);
        for (nth, (date, OdeOutput::Crossed(crossing))) in (0..).zip(bounces) {
            assert_near(date.as_secs_f64(), fall * (9.0 - 8.0 * 0.8_f64.powi(nth)), tolerance);
            assert_eq!(crossing.state[0], 0.0);
        }
    }
}

#[test]
fn a_curve_of_time_is_followed_though_time_takes_no_step() {
    #[derive(Debug)]
    struct Forced;
    impl System<2> for Forced {
        fn derivatives(&self, [time, _]: [f64; 2]) -> [f64; 2] {
            [1.0, time.cos()]
        }
    }
    let mut sim = Simulation::new(Ode::qss2(Forced, [0.0; 2], [1e-6; 2]));
    for seconds in 1..10 {
        sim.run_until(Time::secs(seconds)).unwrap();
        assert_near(numbers(sim.part(), "state")[1], (seconds as f64).sin(), 1e-4);
    }
}

/// Heats towards the second variable until 22, then cools towards 0 until 18.
#[derive(Debug)]
struct Thermostat {
    on: bool,
}

impl System<2> for Thermostat {
    fn derivatives(&self, [room, heater]: [f64; 2]) -> [f64; 2] {
        [if self.on { heater - room } else { -room }, 0.0]
    }

    fn thresholds(&self) -> Vec<Threshold> {
        vec![if self.on { Threshold::rising(0, 22.0) } else { Threshold::falling(0, 18.0) }]
    }

    fn cross(&mut self, _: usize, _: &mut [f64; 2]) {
        self.on = !self.on;
    }
}

#[test]
fn a_mode_changes_the_equations_and_the_thresholds_and_an_input_sets_a_variable() {
    for mode in modes() {
        let mut sim =
            Simulation::with(Ode::qss2(Thermostat { on: true }, [18.0; 2], [1e-6; 2]), mode);
        sim.inject(Time::secs(1), OdeInput::Set((1, 30.0))).unwrap();
        let switches = sim.run_until(Time::millis(2100)).unwrap();
        let (up, down) = ((12.0 / 8.0_f64).ln(), (22.0 / 18.0_f64).ln());
        assert_eq!(switches.len(), 3);
        for ((date, _), expected) in switches.iter().zip([up, up + down, 2.0 * up + down]) {
            assert_near(date.as_secs_f64(), 1.0 + expected, 1e-5);
        }
    }
}

#[test]
fn a_derivative_that_is_no_number_is_an_error() {
    let mut sim = Simulation::new(Integrator::qss1(0.0, 0.1));
    sim.inject(Time::secs(1), IntegratorInput::Derivative(f64::NAN.into())).unwrap();
    let error = sim.run_until(Time::NEVER).unwrap_err().to_string();
    assert!(error.contains("not finite"), "{error}");
}
