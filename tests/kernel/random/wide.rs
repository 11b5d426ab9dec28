//! A model with many named components has a quicker way to find who fires. A run that is followed does
//! not take it, and so is its reference.

use devs::prelude::*;
use devs::rand::{SeedableRng, rngs::SmallRng};
use devs::view::Tracer;

use super::network::{Atom, Net, Plan, Style};

// A question coupling of its own would rule the quicker way out, so only `inner` asks.
macro_rules! ring {
    ($($from:ident $to:ident,)*) => {
        coupled! {
            struct Ring {
                #[input] put: u64,
                #[output] out: u64,
                $($from: Atom,)*
                crowd: Vec<Atom>,
                inner: Net,
            }
            couplings {
                $($from.out(20..) -> $to.put; $from.out(0..30) -> self.out;)*
                self.put(0..60) -> a0.put;
                self.put(40..) -> inner.put;
                a5.out -> crowd[*].put;
                a9.out -> inner.put;
                crowd[*].out -> b2.put;
                inner.out -> a1.put;
                inner.out -> self.out;
            }
        }

        fn ring(seed: u64) -> Ring {
            let mishaps = if seed % 4 == 0 { 0.2 } else { 0.0 };
            let style = Style { asks: seed % 2 == 1, draws: true, mishaps, ..Style::default() };
            let mut rng = SmallRng::seed_from_u64(seed);
            let mut plan = || Plan::small(&mut rng, style);
            let (crowd, inner) = (vec![plan().atom(), plan().atom()], plan().build());
            Ring { $($from: plan().atom(),)* crowd, inner }
        }
    };
}

ring! {
    a0 a1, a1 a2, a2 a3, a3 a4, a4 a5, a5 a6, a6 a7, a7 a8, a8 a9, a9 b0, b0 b1, b1 b2, b2 b3, b3 b4,
    b4 b5, b5 b6, b6 b7, b7 b8, b8 b9, b9 c0, c0 c1, c1 c2, c2 c3, c3 c4, c4 c5, c5 a0,
}

/// Runs until 40 in slices of 5, before each of which `interrupt` has its way.
fn outcome<M: Model>(
    mut sim: Simulation<M>,
    mut interrupt: impl FnMut(&mut Simulation<M>, u64) -> bool,
) -> String {
    let mut outputs = Vec::new();
    let ran = (1..=8).try_for_each(|slice| {
        let tracer = interrupt(&mut sim, slice).then(|| Tracer::new(|_| Ok(())));
        sim.watched(&mut { tracer }).run_until_with(Time::secs(5 * slice), |date, output| {
            outputs.push((date, output));
            Ok(())
        })
    });
    format!("{outputs:?} {:?}", ran.map(|()| format!("{:?}", sim.part())))
}

#[test]
fn many_named_components_give_one_result_however_they_are_run() {
    for seed in 0..24 {
        let mut sim = Simulation::with(ring(seed), Settings::default().seed(seed));
        (0..12).for_each(|nth| {
            _ = sim.inject(Time::secs(3 * nth), RingInput::Put((seed + 17 * nth) % 100))
        });
        let followed = outcome(sim.clone(), |_, _| true);
        assert_eq!(outcome(sim.clone(), |_, _| false), followed, "seed {seed}");
        let mixed = outcome(sim, |sim, slice| {
            match slice % 3 {
                0 => *sim = sim.clone(),
                1 if let Ok(saved) = serde_json::to_string(sim) => {
                    *sim = serde_json::from_str(&saved).unwrap()
                }
                _ => sim.set_threads(2),
            }
            (seed + slice) % 4 == 0
        });
        assert_eq!(mixed, followed, "seed {seed}");
    }
}

/// Fires when its number says, again and again.
#[atomic]
#[derive(Debug)]
struct Beater {
    #[input]
    restart: (),
    #[output]
    beat: (),
    period: Time,
}

#[atomic]
impl Atomic for Beater {
    fn start(&mut self) -> Time {
        self.period
    }

    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::After(self.period)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(BeaterOutput::Beat);
    }

    fn internal(&mut self) -> Time {
        self.period
    }
}

coupled! {
    struct Crowd {
        #[input] restart: (),
        #[output] beat: usize,
        beaters: Vec<Beater>,
    }
    couplings {
        self.restart -> beaters[*].restart;
        beaters[i].beat -> self.beat(i);
    }
}

/// It is large enough to be scheduled through a window, until the broadcast and again after it.
#[test]
fn a_large_collection_fires_at_the_dates_that_arithmetic_gives() {
    let (restart, end) = (200_000, 400_000);
    let periods: Vec<u64> = (0..66_000).map(|nth| 12_000 + nth * 7919 % 360_007).collect();
    let mut expected = Vec::new();
    for (index, &period) in periods.iter().enumerate() {
        let dates = |from: u64, to| (from + period..=to).step_by(period as usize);
        expected.extend(dates(0, restart).chain(dates(restart, end)).map(|date| (date, index)));
    }
    expected.sort_unstable();
    let beaters =
        periods.iter().map(|period| Beater { period: Time::from_ticks(*period) }).collect();
    let mut sim = Simulation::new(Crowd { beaters });
    sim.inject(Time::from_ticks(restart), CrowdInput::Restart).unwrap();
    let beats = sim.run_until(Time::from_ticks(end)).unwrap().into_iter();
    assert!(beats.map(|(date, CrowdOutput::Beat(index))| (date.ticks(), index)).eq(expected));
}
