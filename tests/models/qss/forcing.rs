//! Rates that depend on the time, and features of them that a long step could pass over.

use std::f64::consts::{PI, TAU};
use std::io::Write;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use devs::models::qss::*;
use devs::prelude::*;
use devs::rand::{SeedableRng, rngs::SmallRng};

use super::runs::Choice;
use super::{METHODS, everywhere};
use crate::{assert_near, trace};

/// x′ = `input`(t) − `decay` x. The time is the first variable, or else the argument.
#[derive(Clone, Debug)]
struct Driven {
    input: Input,
    decay: f64,
    has_clock: bool,
    breaks: Vec<Time>,
    calls: Arc<AtomicU64>,
}

#[derive(Clone, Debug, serde::Serialize)]
enum Input {
    Sun,
    Bump {
        centre: f64,
    },
    /// A start, an end and a height each.
    Pulses(Vec<[f64; 3]>),
    /// Each goes from 0 at its start to its height at its end, and stays.
    Ramps(Vec<[f64; 3]>),
    /// The part of a sine that is above a floor.
    Crests {
        period: f64,
        phase: f64,
        floor: f64,
    },
}

impl Input {
    fn at(&self, t: f64) -> f64 {
        match self {
            Self::Sun => (-(t * TAU / 24.0).cos()).max(0.0),
            Self::Bump { centre } => (-(t - centre).powi(2)).exp(),
            Self::Pulses(all) => {
                all.iter().map(|&[a, b, h]| if a < t && t < b { h } else { 0.0 }).sum()
            }
            Self::Ramps(all) => {
                all.iter().map(|[a, b, h]| h * ((t - a) / (b - a)).clamp(0.0, 1.0)).sum()
            }
            Self::Crests { period, phase, floor } => {
                ((TAU * t / period + phase).sin() - floor).max(0.0)
            }
        }
    }

    fn random(kind: u64, rng: &mut SmallRng) -> Self {
        let mut stretch = |_| {
            let (start, width) = (rng.random_range(0.0..38.0), 0.02 * 100.0_f64.powf(rng.random()));
            [start, start + width, rng.random_range(-1.0..1.0) / width.sqrt()]
        };
        match kind % 3 {
            0 => Self::Pulses((0..3).map(&mut stretch).collect()),
            1 => Self::Ramps((0..2).map(&mut stretch).map(|[a, b, h]| [a, b, h / 8.0]).collect()),
            _ => Self::Crests {
                period: rng.random_range(4.0..20.0),
                phase: rng.random_range(0.0..TAU),
                floor: rng.random_range(-1.0..0.9),
            },
        }
    }

    fn driving(self, decay: f64, has_clock: bool) -> Driven {
        Driven { input: self, decay, has_clock, breaks: Vec::new(), calls: Arc::default() }
    }
}

impl System<2> for Driven {
    fn derivatives(&self, [clock, x]: [f64; 2]) -> [f64; 2] {
        self.calls.fetch_add(1, Relaxed);
        let input = if self.has_clock { self.input.at(clock) } else { 0.0 };
        [f64::from(self.has_clock), input - self.decay * x]
    }

    fn forcing(&self, time: &Moment, _: [f64; 2]) -> [f64; 2] {
        [0.0, if self.has_clock { 0.0 } else { self.input.at(time.secs()) }]
    }

    fn next_break(&self, now: Time) -> Time {
        self.breaks.iter().copied().find(|&date| date > now).unwrap_or(Time::NEVER)
    }
}

/// Checks x at `end` by each method, with the time as a variable too from the second order on.
fn assert_reaches(
    methods: &[Choice],
    input: &Input,
    decay: f64,
    end: f64,
    expected: f64,
    quanta: f64,
) {
    for method in methods {
        let quantum = [4e-3, 1e-4, 1e-5][method.order - 1];
        for has_clock in [false, true].into_iter().take(method.order) {
            for mut run in
                method.both(input.clone().driving(decay, has_clock), [0.0; 2], [quantum; 2])
            {
                let found = run.at(end)[1];
                let error = (found - expected).abs() / quantum;
                assert!(error <= quanta, "{input:?}, {decay}, {has_clock}: {found} for {expected}");
            }
        }
    }
}

fn assert_follows_flat_rates(methods: &[Choice]) {
    assert_reaches(methods, &Input::Sun, 0.0, 72.0, 72.0 / PI, 30.0);
    assert_reaches(methods, &Input::Bump { centre: 10.0 }, 0.0, 20.0, PI.sqrt(), 10.0);
    assert_reaches(methods, &Input::Pulses(vec![[10.0, 11.0, 1.0]]), 0.0, 20.0, 1.0, 2.0);
    let dose = 10.0 * (1.0 - (-0.2_f64).exp());
    assert_reaches(methods, &Input::Pulses(vec![[10.0, 12.0, 1.0]]), 0.1, 12.0, dose, 2.0);
}

#[test]
fn a_rate_that_is_flat_for_a_while_is_not_passed_over() {
    assert_follows_flat_rates(&METHODS[1..2]);
}

#[test]
#[ignore = "takes some seconds"]
fn nor_is_it_by_any_other_method() {
    assert_follows_flat_rates(&METHODS);
}

#[test]
fn random_pulses_ramps_and_crests_agree_with_a_quadrature() {
    for seed in 0..3 {
        let (input, decay) = (Input::random(seed, &mut SmallRng::seed_from_u64(seed)), 0.1);
        let mut dates: Vec<_> = (0..=40_000).map(|i| f64::from(i) / 1e3).collect();
        if let Input::Pulses(all) | Input::Ramps(all) = &input {
            dates.extend(all.iter().flat_map(|&[start, end, _]| [start, end]));
            dates.sort_by(f64::total_cmp);
        }
        let part = |ends: &[f64]| {
            let middle = ends[0].midpoint(ends[1]);
            input.at(middle) * (decay * (middle - 40.0)).exp() * (ends[1] - ends[0])
        };
        let methods = METHODS.map(|each| each.narrowest(Time::millis(20)));
        assert_reaches(&methods, &input, decay, 40.0, dates.windows(2).map(part).sum(), 8.0);
    }
}

#[test]
#[ignore = "needs Python with scipy"]
fn random_pulses_ramps_and_crests_agree_with_scipy() {
    let rng = &mut SmallRng::seed_from_u64(7);
    let cases: Vec<_> =
        (0..15).map(|kind| (Input::random(kind, rng), rng.random_range(0.05..0.5))).collect();
    let mut python = Command::new("python3");
    python.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/models/qss/forcing.py"));
    let mut python = python.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    python.stdin.take().unwrap().write_all(&serde_json::to_vec(&cases).unwrap()).unwrap();
    let ends: Vec<f64> =
        serde_json::from_slice(&python.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(ends.len(), cases.len());
    for ((input, decay), expected) in cases.iter().zip(ends) {
        assert_reaches(&METHODS, input, *decay, 40.0, expected, 8.0);
    }
}

/// The area that each method finds under a pulse of area 1.
fn areas(start: f64, width: f64, narrowest: Option<Time>, breaks: bool) -> Vec<f64> {
    let mut driven = Input::Pulses(vec![[start, start + width, 1.0 / width]]).driving(0.0, false);
    if breaks {
        driven.breaks = [start, start + width].map(Time::from_secs_f64).into();
    }
    // A pulse without end follows, so that no plan has all of time to probe.
    let Input::Pulses(pulses) = &mut driven.input else { unreachable!() };
    pulses.push([start + 3.0 * width, f64::INFINITY, 1.0 / width]);
    let methods = METHODS.map(|each| narrowest.map_or(each, |width| each.narrowest(width)));
    let runs = methods.into_iter().flat_map(|each| each.both(driven.clone(), [0.0; 2], [0.01; 2]));
    runs.map(|mut run| run.at(start + 2.0 * width)[1]).collect()
}

#[test]
fn the_narrowest_feature_is_seen_wherever_it_is() {
    for (start, width) in [(0.0123, 1e-3), (7.654, 1e-3), (87.593, 0.00876)] {
        areas(start, width, None, false).into_iter().for_each(|area| assert_near(area, 1.0, 0.01));
    }
}

#[test]
fn a_narrower_one_is_seen_if_its_width_is_set_or_its_ends_are_breaks() {
    let (start, width) = (0.12345, 2e-5);
    assert!(areas(start, width, None, false).contains(&0.0));
    for area in areas(start, width, Some(Time::micros(20)), false) {
        assert_near(area, 1.0, 0.01);
    }
    areas(start, width, None, true).into_iter().for_each(|area| assert_near(area, 1.0, 1e-9));
}

#[test]
fn a_break_that_is_not_in_the_future_is_an_error() {
    #[derive(Clone, Debug)]
    struct Stuck;
    impl System<1> for Stuck {
        fn derivatives(&self, _: [f64; 1]) -> [f64; 1] {
            [0.0]
        }
        fn forcing(&self, time: &Moment, _: [f64; 1]) -> [f64; 1] {
            [time.secs().floor()]
        }
        fn next_break(&self, _: Time) -> Time {
            Time::secs(1)
        }
    }
    everywhere(Stuck, [0.0], [0.1], |mut run| {
        assert!(run.failure(2.0).contains("`next_break` gave 1, which is not after 1"));
    });
}

#[test]
fn probes_add_no_transition_to_a_straight_course_and_a_run_to_never_ends() {
    let ode = Ode::qss2(Input::Pulses(Vec::new()).driving(0.0, true), [0.0; 2], [1e-3; 2]);
    assert_eq!(Simulation::new(ode.clone()).next_event(), Time::NEVER);
    let limited = Simulation::new(ode.narrowest(Time::secs(1)));
    assert!(trace(limited, Time::secs(130_000)).len() > 2);
}

#[test]
fn a_run_to_never_ends_after_the_last_feature() {
    let driven = Input::Pulses(vec![[1.0, 2.0, 1.0]]).driving(0.0, false);
    for mut run in METHODS[2].both(driven, [0.0; 2], [1e-3; 2]) {
        assert_near(run.at(f64::INFINITY)[1], 1.0, 1e-3);
    }
}

#[test]
#[ignore = "takes some seconds"]
fn inputs_do_not_each_cost_a_look_through_all_of_time() {
    let driven = Input::Pulses(vec![[9000.0, 9001.0, 1.0]]).driving(0.0, true);
    let mut run = METHODS[1].dense(driven.clone(), [0.0; 2], [1e-3; 2]);
    (1..=3000).for_each(|date| run.set(f64::from(date), 1, 0.0));
    assert_near(run.at(9002.0)[1], 1.0, 2e-3);
    // Each of them looking as far as the pulse would take 43 million.
    assert!(driven.calls.load(Relaxed) < 8_000_000, "{:?}", driven.calls);
}

/// x′ = t − x
#[derive(Clone, Debug)]
struct Lag {
    is_linear: bool,
    calls: Arc<AtomicU64>,
}

impl System<1> for Lag {
    fn derivatives(&self, [x]: [f64; 1]) -> [f64; 1] {
        self.calls.fetch_add(1, Relaxed);
        [-x]
    }

    fn forcing(&self, time: &Moment, _: [f64; 1]) -> [f64; 1] {
        [time.secs()]
    }

    fn is_linear(&self) -> bool {
        self.is_linear
    }
}

#[test]
fn a_system_that_is_linear_is_not_probed() {
    for is_linear in [true, false] {
        let lag = Lag { is_linear, calls: Arc::default() };
        for method in METHODS {
            for form in [Choice::dense, Choice::sparse] {
                lag.calls.store(0, Relaxed);
                let mut run = form(method, lag.clone(), [0.0], [0.02]);
                assert_near(run.at(3.0)[0], 2.0 + (-3.0_f64).exp(), 0.03);
                let calls = lag.calls.load(Relaxed);
                assert_eq!(calls < 12 * run.steps() + 40, is_linear, "{calls} for {}", run.steps());
            }
        }
    }
}

#[test]
fn the_time_is_the_date_of_the_simulation_for_a_model_that_is_added_later() {
    coupled! {
        struct Late { #[input] add: (), lags: Dynamic<Ode<Lag, 1>> }
        couplings {
            self.add -> lags.add(Ode::qss3(Lag { is_linear: true, calls: Arc::default() }, [9.0], [1e-6]));
        }
    }
    let mut sim = Simulation::new(Late { lags: Dynamic::default() });
    sim.inject(Time::secs(10), LateInput::Add).unwrap();
    sim.run_until(Time::secs(12)).unwrap();
    assert_near(crate::numbers(crate::child(sim.part(), "lags", Some(0)), "state")[0], 11.0, 1e-5);
}
