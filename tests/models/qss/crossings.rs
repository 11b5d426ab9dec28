//! Thresholds, indicators, and crossings that crowd together.

use std::f64::consts::{PI, TAU};

use devs::models::qss::*;
use devs::prelude::*;

use super::runs::Choice;
use super::{METHODS, everywhere};
use crate::{assert_near, modes};

/// Falls on a floor, which is a level or else the zero of an indicator.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Ball {
    pub bounce: f64,
    pub floor: f64,
    pub is_indicator: bool,
    /// It comes to rest below this speed.
    pub rest: f64,
}

pub const BALL: Ball = Ball { bounce: 0.8, floor: 0.0, is_indicator: false, rest: 0.0 };

/// The variables are the height, the speed and the gravity.
impl System<3> for Ball {
    fn derivatives(&self, [_, speed, gravity]: [f64; 3]) -> [f64; 3] {
        [speed, -gravity, 0.0]
    }

    fn thresholds(&self) -> Vec<Threshold> {
        vec![match self.is_indicator {
            true => Threshold::indicator_falling(0),
            false => Threshold::falling(0, self.floor),
        }]
    }

    fn indicator(&self, _: usize, _: &Moment, [height, ..]: [f64; 3]) -> f64 {
        height - self.floor
    }

    fn cross(&mut self, _: usize, [_, speed, gravity]: &mut [f64; 3]) {
        *speed *= -self.bounce;
        if *speed < self.rest {
            (*speed, *gravity) = (0.0, 0.0);
        }
    }
}

impl Ball {
    pub fn start(&self) -> [f64; 3] {
        [self.floor + 1.0, 0.0, 2.0]
    }

    /// The date of a bounce, of which the first is at 1.
    fn date(&self, nth: i32) -> f64 {
        1.0 + 2.0 * self.bounce * (1.0 - self.bounce.powi(nth)) / (1.0 - self.bounce)
    }
}

#[test]
fn a_ball_bounces_at_the_dates_of_the_geometric_series() {
    for ball in [BALL, Ball { is_indicator: true, floor: 3.0, ..BALL }] {
        everywhere(ball.clone(), ball.start(), [0.01; 3], |mut run| {
            let (bounces, order) = (run.crossings(5.4), run.method.order);
            assert_eq!(bounces.len(), 4);
            for (nth, (date, _)) in (0..).zip(bounces) {
                assert_near(date, ball.date(nth), if order == 1 { 0.15 } else { 1e-6 });
            }
        });
    }
}

#[test]
fn a_crossing_tells_the_state_on_the_level_and_before_the_jump() {
    let bounces =
        Simulation::new(Ode::qss2(BALL, BALL.start(), [1e-2; 3])).run_until(Time::secs(2));
    let [(_, OdeOutput::Crossed(Crossing { state, .. }))] = &bounces.unwrap()[..] else { panic!() };
    assert_eq!(state[0], 0.0);
    assert_near(state[1], -2.0, 1e-8);
}

fn assert_ends_in_an_error(ball: &Ball, method: Choice) {
    let limit = ball.date(i32::MAX);
    for mut run in method.both(ball.clone(), ball.start(), [2e-3; 3]) {
        let error = run.failure(limit + 5.0);
        assert!(error.contains("Ode` failed") && error.contains("threshold 0"), "{error}");
        let date = error.split("tend to date ").nth(1).unwrap().split(';').next().unwrap();
        assert_near(date.parse().unwrap(), limit, if method.order == 1 { 0.5 } else { 2e-3 });
    }
}

#[test]
fn bounces_without_end_are_an_error_with_the_model_and_the_date_they_tend_to() {
    for method in METHODS.map(|each| each.narrowest(Time::millis(100))) {
        assert_ends_in_an_error(&Ball { bounce: 0.5, ..BALL }, method);
    }
    let curved = Ball { bounce: 0.3, is_indicator: true, floor: 2.0, ..BALL };
    assert_ends_in_an_error(&curved, METHODS[2]);
}

#[test]
#[ignore = "takes some seconds"]
fn so_are_those_of_a_dull_or_a_lively_ball() {
    for bounce in [0.03, 0.1, 0.95] {
        for (is_indicator, floor) in [(false, 0.0), (true, 50.0)] {
            // In the first order the extremes go on bouncing by a quantum.
            let is_told = |each: &Choice| each.order > 1 || (0.1..0.9).contains(&bounce);
            for method in METHODS.into_iter().filter(is_told) {
                let method = method.narrowest(Time::millis(100));
                assert_ends_in_an_error(&Ball { bounce, floor, is_indicator, ..BALL }, method);
            }
        }
    }
}

#[test]
fn a_mode_that_ends_them_is_in_time_however_late() {
    for (is_indicator, rest) in [(false, 1e-7), (true, 1e-5)] {
        let ball = Ball { is_indicator, rest, ..BALL };
        for method in [METHODS[1], METHODS[5]] {
            for mut run in
                method.narrowest(Time::millis(100)).both(ball.clone(), ball.start(), [1e-3; 3])
            {
                let expected = (rest / 2.0).log(0.8).ceil();
                assert_near(run.crossings(10.0).len() as f64, expected, 1.0);
            }
        }
    }
}

/// A wheel that speeds up from rest to 200 radians a second.
#[derive(Clone, Debug)]
struct Wheel;

impl System<2> for Wheel {
    fn derivatives(&self, [_, speed]: [f64; 2]) -> [f64; 2] {
        [speed, 0.1 * (speed + 0.1) * (20.0 - 0.1 * speed)]
    }

    fn thresholds(&self) -> Vec<Threshold> {
        vec![Threshold::rising(0, 0.5)]
    }

    fn cross(&mut self, _: usize, [angle, _]: &mut [f64; 2]) {
        *angle = 0.0;
    }
}

#[test]
fn crossings_that_quicken_to_a_steady_pace_are_no_error() {
    for mut run in METHODS[1].both(Wheel, [0.0; 2], [1e-3; 2]) {
        assert!(run.crossings(10.0).len() > 2000);
    }
}

/// x′ is 1 or -3, by the sign of x.
#[derive(Clone, Debug)]
struct Relay;

impl System<2> for Relay {
    fn derivatives(&self, [_, rate]: [f64; 2]) -> [f64; 2] {
        [rate, 0.0]
    }

    fn thresholds(&self) -> Vec<Threshold> {
        vec![Threshold::rising(0, 1e-12), Threshold::falling(0, 0.0)]
    }

    fn cross(&mut self, threshold: usize, [_, rate]: &mut [f64; 2]) {
        *rate = [-3.0, 1.0][threshold];
    }
}

#[test]
fn a_relay_that_chatters_is_an_error() {
    everywhere(Relay, [-0.7, 1.0], [1e-2; 2], |mut run| {
        assert!(run.failure(1.0).contains("tend to date 0.7"));
    });
}

/// Goes round the unit circle, at `pace` radians in a unit of time.
#[derive(Clone, Debug)]
struct Circle {
    pace: f64,
}

impl System<2> for Circle {
    fn derivatives(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [-self.pace * y, self.pace * x]
    }

    fn thresholds(&self) -> Vec<Threshold> {
        [0, 1]
            .into_iter()
            .flat_map(|i| [Threshold::indicator_rising(i), Threshold::indicator_falling(i)])
            .collect()
    }

    fn indicator(&self, number: usize, time: &Moment, [x, y]: [f64; 2]) -> f64 {
        if number == 0 { y - x } else { self.pace * time.secs() - 5.0 }
    }
}

#[test]
fn any_function_of_the_state_and_the_time_is_crossed_once_each_time() {
    for pace in [1.0, 1e-8] {
        let methods = METHODS.map(|each| each.narrowest(Time::from_secs_f64(0.1 / pace)));
        for mut run in
            methods.into_iter().flat_map(|each| each.both(Circle { pace }, [1.0, 0.0], [5e-3; 2]))
        {
            let expected = [(PI / 4.0, 0), (1.25 * PI, 1), (5.0, 2), (TAU + PI / 4.0, 0)];
            let found = run.crossings(8.0 / pace);
            assert_eq!(found.len(), 4, "{found:?}");
            for ((date, threshold), (angle, expected)) in found.into_iter().zip(expected) {
                assert_eq!(threshold, expected);
                assert_near(date * pace, angle, if threshold == 2 { 2e-9 } else { 0.05 });
            }
        }
    }
}

#[test]
fn a_start_on_a_threshold_or_a_jump_over_it_is_no_crossing() {
    for ball in [BALL, Ball { is_indicator: true, ..BALL }] {
        everywhere(ball.clone(), [0.0, -1.0, 2.0], [0.01; 3], |mut run| {
            assert_eq!(run.crossings(1.0), []);
        });
        everywhere(ball.clone(), [0.0, 1.0, 2.0], [0.01; 3], |mut run| {
            assert_near(run.crossings(1.2)[0].0, 1.0, 0.02);
        });
        everywhere(ball.clone(), ball.start(), [0.01; 3], |mut run| {
            run.set(0.5, 0, -1.0);
            assert_eq!(run.crossings(2.0), []);
        });
    }
}

#[test]
fn an_indicator_that_is_not_defined_is_an_error() {
    #[derive(Clone, Debug)]
    struct Forgetful;
    impl System<1> for Forgetful {
        fn derivatives(&self, _: [f64; 1]) -> [f64; 1] {
            [1.0]
        }
        fn thresholds(&self) -> Vec<Threshold> {
            vec![Threshold::indicator_rising(3)]
        }
    }
    everywhere(Forgetful, [0.0], [0.1], |mut run| {
        assert!(run.failure(1.0).contains("indicator 3"))
    });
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
    for method in [Ode::qss2, Ode::qss3, Ode::liqss2, Ode::liqss3] {
        for mode in modes() {
            let mut sim =
                Simulation::with(method(Thermostat { on: true }, [18.0; 2], [1e-6; 2]), mode);
            sim.inject(Time::secs(1), OdeInput::Set((1, 30.0))).unwrap();
            let switches = sim.run_until(Time::millis(2100)).unwrap();
            let (up, down) = ((12.0 / 8.0_f64).ln(), (22.0 / 18.0_f64).ln());
            assert_eq!(switches.len(), 3);
            for ((date, _), expected) in switches.iter().zip([up, up + down, 2.0 * up + down]) {
                assert_near(date.as_secs_f64(), 1.0 + expected, 1e-5);
            }
        }
    }
}
