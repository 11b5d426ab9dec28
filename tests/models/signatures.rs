use devs::models::signatures::*;
use devs::prelude::*;
use devs::rand::{SeedableRng, rngs::SmallRng};

use crate::{explorable, modes, storable};

const _: [fn(); 2] = [explorable::<Recogniser<u8, u8>>, storable::<Recogniser<u8, u8>>];

#[test]
fn a_quantiser_reports_whole_quanta_and_is_deaf_to_smaller_noise() {
    let mut sim = Simulation::new(Quantiser::new(0.1));
    for (date, sample) in (0..).zip([1.0, 1.09, 0.91, 1.3, 1.21, 1.39, 1.2]) {
        sim.inject(Time::secs(date), QuantiserInput::Sample(sample)).unwrap();
    }
    let outputs = sim.run_until(Time::NEVER).unwrap().into_iter();
    let seen: Vec<_> =
        outputs.map(|(at, QuantiserOutput::Moved(trend))| format!("{at} {trend:?}")).collect();
    assert_eq!(seen, ["3 Up", "3 Up", "3 Up", "6 Down"]);
}

/// An event, with the least and the most ticks since the one before.
type Step = (u8, u64, u64);

/// Whether the last of `events` ends a match of `steps`.
fn ends_a_match(steps: &[Step], events: &[(u64, u8)]) -> bool {
    let ((&(wanted, least, most), before), (&(date, event), earlier)) =
        (steps.split_last().unwrap(), events.split_last().unwrap());
    let fits = |i: usize| {
        (least..=most).contains(&(date - earlier[i].0)) && ends_a_match(before, &earlier[..=i])
    };
    event == wanted && (before.is_empty() || (0..earlier.len()).any(fits))
}

coupled! {
    /// Brings some events a few steps later in their date than the recogniser's timers.
    struct Relayed {
        #[input] event: u8,
        #[output] recognised: (),
        relays: Vec<devs::models::queueing::Delay<u8>>,
        recogniser: Recogniser<u8, ()>,
    }
    couplings {
        self.event -> relays[j in 0..relays.len()].arrive;
        self.event -> recogniser.event if relays.is_empty();
        relays[*].depart -> recogniser.event;
        recogniser.recognised -> self.recognised;
    }
}

#[test]
fn a_recogniser_finds_what_a_search_of_the_whole_history_finds() {
    let mut found = 0;
    for seed in 0..200 {
        let mut rng = SmallRng::seed_from_u64(seed);
        let step = |_| {
            let least = rng.random_range(0..3);
            (rng.random_range(0..3), least, least + rng.random_range(0..4))
        };
        let steps: Vec<Step> = (0..=seed % 4).map(step).collect();
        let signature = steps[1..].iter().fold(
            Signature::new((), steps[0].0),
            |signature, &(event, least, most)| {
                signature.then(event, Time::from_ticks(least)..=Time::from_ticks(most))
            },
        );
        let relays =
            vec![devs::models::queueing::Delay::new(Time::ZERO); usize::from(rng.random_bool(0.5))];
        let model = Relayed { relays, recogniser: Recogniser::new([signature.unless(3)]) };
        let mut sim = Simulation::with(model, modes()[rng.random_range(0..2)].clone());
        let (mut date, mut since, mut expected) = (0, Vec::new(), Vec::new());
        for _ in 0..60 {
            date += rng.random_range(0..3);
            let event = if rng.random_bool(0.05) { 3 } else { rng.random_range(0..3) };
            sim.inject(Time::from_ticks(date), RelayedInput::Event(event)).unwrap();
            since.push((date, event));
            let matched = ends_a_match(&steps, &since);
            expected.extend(matched.then_some(date));
            if matched || event == 3 {
                since.clear();
            }
        }
        let dates: Vec<_> =
            sim.run_until(Time::NEVER).unwrap().iter().map(|(at, _)| at.ticks()).collect();
        assert_eq!(dates, expected, "seed {seed}");
        found += dates.len();
    }
    assert!(found > 1000);
}
