//! Every method through cloning, storing, watching and threads.

use devs::models::qss::*;
use devs::prelude::*;

use super::crossings::{BALL, Ball};
use super::runs::{AsSparse, methods, sparse_methods};
use crate::{modes, trace};

coupled! {
    struct Everything {
        #[input] kick: f64,
        #[output] happened: (char, usize, f64),
        dense: Vec<Ode<Ball, 3>>,
        sparse: Vec<SparseOde<AsSparse<Ball, 3>>>,
        lines: Vec<Integrator>,
        sums: Vec<Sum>,
        parabola: Integrator3,
        sum: Sum3,
    }
    couplings {
        self.kick(speed) -> dense[*].set((1, speed));
        self.kick(speed) -> sparse[*].set((1, speed));
        dense[i].crossed(crossing) -> self.happened(('d', i, crossing.state[1]));
        sparse[i].crossed(_) -> self.happened(('s', i, 0.0));
        lines[i].quantised(x) -> sums[i].term((0, x));
        sums[i].total -> lines[i].derivative;
        lines[i].quantised(x) -> self.happened(('l', i, x.value));
        parabola.quantised(x) -> sum.term((0, x));
        sum.total -> parabola.derivative;
        parabola.quantised(x) -> self.happened(('p', 0, x.value));
    }
}

fn everything(mode: &Settings) -> Simulation<Everything> {
    let ball = |i: usize| Ball { is_indicator: i.is_multiple_of(2), rest: 0.3, ..BALL };
    let (start, width) = (BALL.start(), Time::millis(200));
    let dense = |i: usize| {
        methods()[i % 6](ball(i / 6), start, [0.1; 3]).relative_quantum(0.1).narrowest(width)
    };
    let sparse =
        |i: usize| sparse_methods()[i % 6](AsSparse(ball(i / 6)), start.into(), vec![0.1; 3]);
    let model = Everything {
        dense: (0..12).map(dense).collect(),
        sparse: (0..12).map(|i| sparse(i).relative_quantum(0.1).narrowest(width)).collect(),
        lines: vec![
            Integrator::liqss1(5.0, 0.01).relative_quantum(0.1),
            Integrator::liqss2(5.0, 1e-3),
        ],
        sums: vec![Sum::new([-2.0]); 2],
        parabola: Integrator3::liqss3(5.0, 1e-4),
        sum: Sum3::new([-2.0]).plus(1.0),
    };
    let mut sim = Simulation::with(model, mode.clone());
    sim.inject(Time::secs(2), EverythingInput::Kick(1.0)).unwrap();
    sim
}

const END: Time = Time::secs(5);

fn rest_of(mut sim: Simulation<Everything>) -> String {
    format!("{:?}", sim.run_until(END).unwrap())
}

#[test]
fn a_run_that_is_cloned_or_stored_at_any_step_goes_on_the_same() {
    for mode in modes() {
        let (mut plain, mut copied) = (everything(&mode), everything(&mode));
        for step in 0.. {
            copied = match step % 32 {
                0 => copied.clone(),
                11 => serde_json::from_str(&serde_json::to_string(&copied).unwrap()).unwrap(),
                22 => postcard::from_bytes(&postcard::to_stdvec(&copied).unwrap()).unwrap(),
                _ => copied,
            };
            assert_eq!(
                format!("{:?}", copied.step().unwrap()),
                format!("{:?}", plain.step().unwrap())
            );
            assert_eq!(copied.now(), plain.now());
            if plain.now() > Time::secs(3) {
                break;
            }
        }
        assert_eq!(postcard::to_stdvec(&copied), postcard::to_stdvec(&plain));
    }
}

#[test]
fn threads_and_watching_change_nothing() {
    let [parallel, _] = modes();
    let alone = rest_of(everything(&parallel));
    assert!(alone.contains("('s', 11") && alone.contains("('d', 11"));
    assert_eq!(rest_of(everything(&parallel.clone().threads(2).eager())), alone);

    let mut views =
        Views::new([View::new("sparse[*].state").unwrap().every(Time::millis(70))], |_| Ok(()));
    let watched = everything(&parallel).watched(&mut views).run_until(END).unwrap();
    assert_eq!(format!("{watched:?}"), alone);
    assert!(
        trace(everything(&parallel), Time::millis(100))
            .iter()
            .any(|line| line.contains("implicit: true"))
    );
}

#[test]
fn a_state_of_another_size_is_refused() {
    #[derive(Debug, serde::Deserialize)]
    struct Smaller {}
    impl System<1> for Smaller {
        fn derivatives(&self, _: [f64; 1]) -> [f64; 1] {
            [0.0]
        }
    }
    let text = serde_json::to_string(&Ode::qss3(BALL, BALL.start(), [0.1; 3])).unwrap();
    let error = serde_json::from_str::<Ode<Smaller, 1>>(&text).unwrap_err().to_string();
    assert!(error.contains("3 variables are stored for a system of 1"), "{error}");
}
