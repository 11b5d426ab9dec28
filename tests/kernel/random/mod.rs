//! Seeded random models, on the kernel and on a naive reference simulator.

mod brain;
#[cfg(all(feature = "lab", feature = "models"))]
mod every_mode;
mod halves;
#[cfg(feature = "serde")]
mod lookahead;
mod network;
#[cfg(feature = "serde")]
mod ranks;
mod reference;
#[cfg(all(feature = "lab", feature = "models"))]
mod shortcuts;
#[cfg(all(feature = "lab", feature = "models"))]
mod ways;
#[cfg(feature = "lab")]
mod wide;
#[cfg(all(feature = "lab", feature = "models"))]
mod world;
#[cfg(all(feature = "lab", feature = "models"))]
mod yard;

use devs::prelude::*;
use devs::rand::{SeedableRng, rngs::SmallRng};

use crate::parts::modes;
use brain::Logs;
use network::{Net, NetInput, NetOutput, Plan, Style};

const END: u64 = 40;

/// A random model with its inputs.
fn case(seed: u64, style: Style) -> (Plan, Vec<(u64, u64)>) {
    let mut rng = SmallRng::seed_from_u64(seed);
    let inputs = (0..8).map(|_| (rng.random_range(0..END / 2), rng.random_range(0..100))).collect();
    (Plan::random(&mut rng, style), inputs)
}

fn start(plan: &Plan, inputs: &[(u64, u64)], settings: &Settings) -> Simulation<Net> {
    let mut sim = Simulation::with(plan.build(), settings.clone());
    inputs
        .iter()
        .for_each(|&(date, value)| sim.inject(Time::secs(date), NetInput::Put(value)).unwrap());
    sim
}

fn plain(outputs: Vec<(Time, NetOutput)>) -> Vec<(Time, u64)> {
    outputs.into_iter().map(|(date, NetOutput::Out(value))| (date, value)).collect()
}

fn run(plan: &Plan, inputs: &[(u64, u64)], settings: &Settings) -> (Vec<(Time, u64)>, Logs) {
    let mut sim = start(plan, inputs, settings);
    (plain(sim.run_until(Time::secs(END)).unwrap()), network::logs(sim.model()))
}

#[test]
fn the_kernel_agrees_with_the_reference_event_for_event() {
    let mut transitions = 0;
    for seed in 0..200 {
        let (plan, inputs) = case(seed, Style { asks: true, ..Style::default() });
        for (settings, classic) in modes().iter().zip([false, true]) {
            let expected = reference::run(&plan, &inputs, classic, Time::secs(END));
            assert_eq!(
                run(&plan, &inputs, settings),
                (expected.outputs, expected.logs.clone()),
                "seed {seed}, {settings:?}"
            );

            let (mut sim, mut dates) = (start(&plan, &inputs, settings), Vec::new());
            while sim.next_event() <= Time::secs(END) {
                sim.step().unwrap();
                dates.push(sim.now());
            }
            assert_eq!(dates, expected.steps, "seed {seed}, {settings:?}");
            transitions += expected.logs.values().map(Vec::len).sum::<usize>();
        }
    }
    assert!(transitions > 50_000, "{transitions}");
}

#[test]
fn a_nested_model_and_its_flat_twin_give_the_same_trace() {
    for (seed, settings) in (0..200).zip(modes().iter().cycle()) {
        let (plan, inputs) = case(seed, Style { unordered: true, ..Style::default() });
        let [mut nested, mut flat] =
            [run(&plan, &inputs, settings), run(&reference::flat_twin(&plan), &inputs, settings)];
        nested.0.sort_unstable();
        flat.0.sort_unstable();
        assert_eq!(nested, flat, "seed {seed}");
    }
}

/// Asks and observes twice a second, and ignores the answers.
#[atomic]
#[derive(Debug)]
struct Spy {
    #[output]
    ask: u64,
    #[input]
    told: u64,
    answers: usize,
}

#[atomic]
impl Atomic for Spy {
    fn start(&mut self) -> Time {
        Time::ZERO
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(SpyOutput::Ask(1));
    }

    fn internal(&mut self) -> Time {
        Time::millis(500)
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        self.answers += bag.len();
        Next::Keep
    }
}

coupled! {
    struct Spied { #[input] put: u64, spy: Option<Spy>, net: Net }
    couplings {
        self.put -> net.put;
        spy.ask -> net.peek -> spy.told;
        spy.ask(_) -> net.mood -> spy.told;
    }
}

#[test]
fn questions_whose_answers_are_ignored_change_no_other_model() {
    for (seed, settings) in (0..100).zip(modes().iter().cycle()) {
        let (plan, inputs) = case(seed, Style { asks: true, draws: true, ..Style::default() });
        let [alone, spied] = [None, Some(Spy { answers: 0 })].map(|spy| {
            let mut sim = Simulation::with(Spied { spy, net: plan.build() }, settings.clone());
            inputs.iter().for_each(|&(date, value)| {
                sim.inject(Time::secs(date), SpiedInput::Put(value)).unwrap()
            });
            sim.run_until(Time::secs(END)).unwrap();
            assert!(sim.model().spy.as_ref().is_none_or(|spy| spy.answers == 162));
            network::logs(&sim.model().net)
        });
        assert_eq!(alone, spied, "seed {seed}");
    }
}
