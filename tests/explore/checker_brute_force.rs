//! The checker's pieces, against a plain run for each elapsed time.

use devs::explore::{Pieces, pieces};
use devs::prelude::*;
use devs::rand::{SeedableRng, rngs::SmallRng};

const SPAN: u64 = 24;

#[derive(Clone, Copy, Debug)]
enum Reading {
    Below(u64),
    At(u64),
    /// The exact elapsed time, in steps of so many ticks.
    Clock(u64),
}

#[atomic]
#[derive(Clone, Debug)]
struct Gauge {
    #[input]
    poke: (),
    #[output]
    hello: (),
    greets: bool,
    readings: Vec<Reading>,
    seen: Vec<u64>,
}

#[atomic]
impl Atomic for Gauge {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        if self.greets {
            cx.send(GaugeOutput::Hello);
        }
        Time::from_ticks(SPAN)
    }

    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.seen.extend(self.readings.iter().map(|reading| match *reading {
            Reading::Below(limit) => (cx.elapsed() < Time::from_ticks(limit)).into(),
            Reading::At(limit) => (cx.elapsed() == Time::from_ticks(limit)).into(),
            Reading::Clock(step) => cx.elapsed().exact().ticks() / step,
        }));
        Next::Keep
    }
}

/// Takes some steps at date 0.
#[atomic]
#[derive(Clone, Debug)]
struct Starter {
    steps: u8,
}

#[atomic]
impl Atomic for Starter {
    fn start(&mut self) -> Time {
        if self.steps > 0 { Time::ZERO } else { Time::NEVER }
    }

    fn internal(&mut self) -> Time {
        self.steps -= 1;
        self.start()
    }
}

coupled! {
    #[derive(Clone)]
    struct Board { #[input] poke: (), starter: Starter, gauges: Vec<Gauge> }
    couplings { self.poke -> gauges[*].poke; }
}

fn board(rng: &mut SmallRng) -> Board {
    let reading = |rng: &mut SmallRng| match rng.random_range(0..9) {
        0..=3 => Reading::Below(rng.random_range(0..30)),
        4..=6 => Reading::At(rng.random_range(0..30)),
        _ => Reading::Clock([1, 1, 5, 9][rng.random_range(0..4)]),
    };
    let gauge = |rng: &mut SmallRng| Gauge {
        greets: rng.random(),
        readings: (0..rng.random_range(0..3)).map(|_| reading(rng)).collect(),
        seen: Vec::new(),
    };
    let gauges = (0..rng.random_range(1..3)).map(|_| gauge(rng)).collect();
    Board { starter: Starter { steps: rng.random_range(0..3) }, gauges }
}

fn seen(board: &BoardState) -> Vec<Vec<u64>> {
    board.gauges.iter().map(|gauge| gauge.seen.clone()).collect()
}

#[test]
fn the_pieces_are_those_of_trying_each_tick() {
    let mut verdicts = [0; 3];
    for seed in 0..300 {
        let board = board(&mut SmallRng::seed_from_u64(seed));
        let after = |ticks| {
            let mut sim = Simulation::new(board.clone());
            sim.inject(Time::from_ticks(ticks), BoardInput::Poke).unwrap();
            sim.run_until(Time::from_ticks(ticks)).unwrap();
            seen(sim.model())
        };
        let expected: Vec<_> = (0..SPAN).map(after).collect();
        let readings = || board.gauges.iter().flat_map(|gauge| &gauge.readings);
        let is_a_stopwatch = readings().any(|reading| matches!(reading, Reading::Clock(1)));
        match pieces(board.clone(), &[BoardInput::Poke], Time::ZERO..=Time::secs(1)).unwrap() {
            Pieces::Constant { pieces, exact } => {
                let each_tick = pieces.iter().flat_map(|piece| {
                    let ticks = piece.elapsed.start().ticks()..=piece.elapsed.end().ticks();
                    ticks.map(|_| seen(&piece.state))
                });
                assert_eq!(each_tick.collect::<Vec<_>>(), expected, "seed {seed}");
                assert_eq!(pieces.len(), expected.chunk_by(PartialEq::eq).count(), "seed {seed}");
                assert_eq!(exact, !readings().any(|reading| matches!(reading, Reading::Clock(_))));
                assert!(!is_a_stopwatch, "seed {seed}");
                verdicts[usize::from(exact)] += 1;
            }
            Pieces::Varies(pair) => {
                let dates = pair.each_ref().map(|piece| piece.elapsed.start().ticks() as usize);
                assert_ne!(expected[dates[0]], expected[dates[1]], "seed {seed}");
                assert!(readings().any(|reading| matches!(reading, Reading::Clock(_))));
                verdicts[2] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}

#[test]
fn a_range_that_leaves_nothing_to_try_is_no_pass() {
    let board = board(&mut SmallRng::seed_from_u64(0));
    let error = pieces(board, &[BoardInput::Poke], Time::secs(1)..=Time::secs(2)).unwrap_err();
    assert!(error.to_string().contains("no elapsed time from 1 to 2 can be tried"), "{error}");
}
