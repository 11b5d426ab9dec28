use devs::models::automata::*;
use devs::prelude::*;

use crate::{explorable, modes, storable};

/// The remainder by three of the binary number read so far.
#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
struct Remainder(u8);

impl Moore for Remainder {
    type Input = bool;
    type Output = u8;

    fn next(&self, bit: bool) -> Option<Self> {
        Some(Self([[0, 1], [2, 0], [1, 2]][usize::from(self.0)][usize::from(bit)]))
    }

    fn output(&self) -> Option<u8> {
        Some(self.0)
    }

    fn timeout(&self) -> Option<(Time, Self)> {
        (self.0 != 0).then_some((Time::secs(60), Self(0)))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Light {
    Off,
    On,
}

impl Mealy for Light {
    type Input = char;
    type Output = &'static str;

    fn next(&self, input: char) -> Option<(Self, Option<&'static str>)> {
        (input == 'p').then_some((Self::On, (*self == Self::Off).then_some("on")))
    }

    fn timeout(&self) -> Option<(Time, Self, Option<&'static str>)> {
        (*self == Self::On).then_some((Time::secs(10), Self::Off, Some("off")))
    }
}

const _: [fn(); 3] = [
    explorable::<MooreMachine<Remainder>>,
    storable::<MooreMachine<Remainder>>,
    explorable::<MealyMachine<Light>>,
];

#[test]
fn a_moore_machine_sends_the_remainder_of_each_prefix_and_then_times_out() {
    let number = 0b1011_0011_1010_0111_u32;
    for mode in modes() {
        let mut sim = Simulation::with(MooreMachine::new(Remainder(0)), mode);
        for nth in 0..16 {
            sim.inject(Time::secs(nth / 2), MachineInput::Input(number >> (15 - nth) & 1 == 1))
                .unwrap();
        }
        let outputs = sim
            .run_until(Time::NEVER)
            .unwrap()
            .into_iter()
            .map(|(_, MachineOutput::Output(rest))| u32::from(rest));
        assert!(outputs.eq((0..=16).map(|bits| (number >> (16 - bits)) % 3).chain([0])));
        assert_eq!(sim.now(), Time::secs(67));
    }
}

#[test]
fn a_transition_restarts_a_timeout_and_an_ignored_input_does_not() {
    for mode in modes() {
        let mut sim = Simulation::with(MealyMachine::new(Light::Off), mode);
        for (date, input) in [(1, 'p'), (5, 'p'), (9, 'x'), (20, 'p'), (30, 'p')] {
            sim.inject(Time::secs(date), MachineInput::Input(input)).unwrap();
        }
        let outputs = sim.run_until(Time::NEVER).unwrap().into_iter();
        let seen: Vec<_> =
            outputs.map(|(at, MachineOutput::Output(word))| format!("{at} {word}")).collect();
        assert_eq!(seen, ["1 on", "15 off", "20 on", "30 off", "30 on", "40 off"]);
    }
}
