//! The linearly implicit methods.

use devs::models::qss::*;
use devs::prelude::*;

use super::benchmarks::Stiff;
use super::{METHODS, everywhere};
use crate::{assert_near, child, modes, numbers};

#[test]
fn a_stiff_system_takes_about_the_steps_of_qss_solver_within_four_quanta() {
    let cases = [
        (Ode::liqss1 as fn(_, _, _) -> _, &[(1.0, 40), (1e-2, 4026)][..]),
        (Ode::liqss2, &[(1.0, 20), (1e-2, 51), (1e-4, 516)]),
        (Ode::liqss3, &[(1.0, 22), (1e-2, 40), (1e-4, 178)]),
    ];
    for (method, figures) in cases {
        for &(quantum, published) in figures {
            let (steps, error) = Stiff::run(method(Stiff, Stiff::START, [quantum; 2]), 500);
            assert!(4 * steps <= 5 * published, "{steps} steps for {published}");
            assert!(error <= 4.0 * quantum, "{error} at {quantum}");
        }
    }
}

#[test]
fn so_does_a_sparse_system() {
    for (method, most) in METHODS[3..].iter().zip([4026, 64, 64]) {
        let mut run = method.sparse(Stiff, Stiff::START, [1e-2; 2]);
        for date in (0..=500).map(f64::from) {
            run.at(date)
                .into_iter()
                .zip(Stiff::exact(date))
                .for_each(|(a, b)| assert_near(a, b, 0.04));
        }
        assert!(run.steps() <= most, "{}", run.steps());
    }
}

macro_rules! stiff_diagram {
    ($test:ident, $name:ident, $integrator:ident, $sum:ident, $methods:expr) => {
        coupled! {
            struct $name { slow: $integrator, fast: $integrator, gain: $sum, rate: $sum }
            couplings {
                fast.quantised(x) -> gain.term((0, x));
                gain.total -> slow.derivative;
                slow.quantised(x) -> rate.term((0, x));
                fast.quantised(x) -> rate.term((1, x));
                rate.total -> fast.derivative;
            }
        }

        #[test]
        fn $test() {
            for ((method, most), mode) in
                $methods.into_iter().flat_map(|m| modes().map(|mode| (m, mode)))
            {
                let (gain, rate) = ($sum::new([0.01]), $sum::new([-100.0; 2]).plus(2020.0));
                let diagram =
                    $name { slow: method(0.0, 1e-2), fast: method(20.0, 1e-2), gain, rate };
                let mut sim = Simulation::with(diagram, mode);
                for date in 0..=500 {
                    sim.run_until(Time::secs(date)).unwrap();
                    for (name, exact) in ["slow", "fast"].into_iter().zip(Stiff::exact(date as f64))
                    {
                        assert_near(
                            numbers(child(sim.part(), name, None), "value")[0],
                            exact,
                            0.04,
                        );
                    }
                }
                let steps = sim.model().slow.steps() + sim.model().fast.steps();
                assert!(steps <= most, "{steps}");
            }
        }
    };
}

type Block<I> = fn(f64, f64) -> I;

stiff_diagram!(
    so_do_blocks_that_learn_their_feedback,
    Lines,
    Integrator,
    Sum,
    [(Integrator::liqss1 as Block<_>, 4026), (Integrator::liqss2, 70)]
);
stiff_diagram!(
    so_do_blocks_of_the_third_order,
    Parabolas,
    Integrator3,
    Sum3,
    [(Integrator3::liqss3, 70)]
);

/// Robertson's reactions, whose rates span eleven decades.
#[derive(Clone, Debug)]
struct Robertson;

impl System<3> for Robertson {
    fn derivatives(&self, [a, b, c]: [f64; 3]) -> [f64; 3] {
        let (first, second) = (0.04 * a - 1e4 * b * c, 3e7 * b * b);
        [-first, first - second, second]
    }
}

#[test]
fn robertsons_reactions_reach_the_known_state_in_few_steps() {
    for method in &METHODS[4..] {
        for mut run in
            method.relative_quantum(1e-4).both(Robertson, [1.0, 0.0, 0.0], [1e-5, 1e-9, 1e-5])
        {
            for (found, known) in run.at(40.0).into_iter().zip([0.715_827, 9.185_53e-6, 0.284_164])
            {
                assert_near(found / known, 1.0, 2e-3);
            }
            assert!(run.steps() < 4000, "{}", run.steps());
        }
    }
}

/// Van der Pol's oscillator, with μ = 1000.
#[derive(Clone, Debug)]
struct VanDerPol;

impl System<2> for VanDerPol {
    fn derivatives(&self, [x, v]: [f64; 2]) -> [f64; 2] {
        [v, 1000.0 * (1.0 - x * x) * v - x]
    }

    fn thresholds(&self) -> Vec<Threshold> {
        vec![Threshold::falling(0, 0.0)]
    }
}

#[test]
fn a_relaxation_oscillator_has_its_period() {
    for method in &METHODS[4..] {
        for mut run in method.relative_quantum(1e-4).both(VanDerPol, [2.0, 0.0], [1e-4, 1e-7]) {
            let falls = run.crossings(2500.0);
            // Dorodnitsyn's expansion: (3 − 2 ln 2) μ + 7.014 / ∛μ.
            assert_near(falls[1].0 - falls[0].0, 1614.4, 1.0);
            assert!(run.steps() < 20_000, "{}", run.steps());
        }
    }
}

/// x′ = −10⁶ (x − cos t)
#[derive(Clone, Debug)]
struct Follower;

impl System<1> for Follower {
    fn derivatives(&self, [x]: [f64; 1]) -> [f64; 1] {
        [-1e6 * x]
    }

    fn forcing(&self, time: &Moment, _: [f64; 1]) -> [f64; 1] {
        [1e6 * time.secs().cos()]
    }
}

#[test]
fn a_stiff_variable_follows_a_forcing_at_the_pace_of_the_forcing() {
    for (method, most) in METHODS[3..].iter().zip([15_000, 500, 300]) {
        for mut run in method.both(Follower, [0.0], [1e-3]) {
            (1..=60)
                .map(|i| f64::from(i) / 10.0)
                .for_each(|t| assert_near(run.at(t)[0], t.cos(), 2e-3));
            assert!(run.steps() < most, "{}", run.steps());
        }
    }
}

/// A tank that fills from empty, and drains as the root of its level.
#[derive(Clone, Debug)]
struct Torricelli;

impl System<2> for Torricelli {
    fn derivatives(&self, [level, inflow]: [f64; 2]) -> [f64; 2] {
        [inflow - level.sqrt(), 1.0 - inflow]
    }
}

#[test]
fn a_step_does_not_leave_the_domain_of_a_root() {
    let rates = |_, state: &[f64]| Torricelli.derivatives([state[0], state[1]]).to_vec();
    let expected = super::runge_kutta(vec![0.0, 0.2], 3.0, 3000, rates)[0];
    everywhere(Torricelli, [0.0, 0.2], [1e-3; 2], |mut run| {
        assert_near(run.at(3.0)[0], expected, 4e-3)
    });
}

#[test]
fn a_stiff_system_comes_to_rest() {
    for method in &METHODS[3..] {
        let mut run = method.dense(Stiff, Stiff::START, [0.01; 2]);
        assert_near(run.at(1e5)[0], 20.2, 0.04);
        let steps = run.steps();
        // Swinging to and fro would take 400,000.
        run.at(1e7);
        assert!(run.steps() <= steps + 1000, "{steps} {}", run.steps());
    }
}
