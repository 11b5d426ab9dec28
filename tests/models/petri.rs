use devs::models::petri::*;
use devs::prelude::*;
use devs::rand::{SeedableRng, rngs::SmallRng};

use crate::{explorable, modes, storable};

const _: [fn(); 2] = [explorable::<PetriNet>, storable::<PetriNet>];

#[test]
fn readers_and_writers_keep_their_place_invariants() {
    let mut net = PetriNet::new();
    let [idle, keys, reading, writing] = [("idle", 5), ("keys", 3), ("reading", 0), ("writing", 0)]
        .map(|(name, tokens)| net.place(name, tokens));
    let millis = Time::millis;
    let write =
        net.transition("write", millis(30)).takes(idle, 1).takes(keys, 3).gives(writing, 1).id();
    let read = net
        .transition("read", millis(70))
        .takes(idle, 1)
        .takes(keys, 1)
        .gives(reading, 1)
        .servers(3)
        .id();
    let have_read = net
        .transition("have read", millis(110))
        .takes(reading, 1)
        .gives(idle, 1)
        .gives(keys, 1)
        .id();
    let rest = net.place("rest", 0);
    let written =
        net.transition("written", millis(50)).takes(writing, 1).gives(rest, 1).gives(keys, 2).id();
    let rested =
        net.transition("rested", millis(130)).takes(rest, 1).gives(idle, 1).gives(keys, 1).id();
    for mode in modes() {
        let (mut sim, mut most_readers) = (Simulation::with(net.clone(), mode), 0);
        for _ in 0..2000 {
            sim.step().unwrap().unwrap();
            let net = sim.model();
            let count = |place, transitions: &[Transition]| {
                net.tokens(place)
                    + transitions.iter().map(|&each| u64::from(net.firings(each))).sum::<u64>()
            };
            let (readers, writers) =
                (count(reading, &[read, have_read]), count(writing, &[write, written]));
            assert_eq!(net.tokens(idle) + readers + writers + count(rest, &[rested]), 5);
            assert_eq!(net.tokens(keys) + readers + 3 * writers + count(rest, &[rested]), 3);
            most_readers = most_readers.max(readers);
        }
        assert!(most_readers > 1);
    }
}

/// The greatest ratio of delay to tokens, over the circuits through `path[0]` that go on from `path`.
fn slowest(arcs: &[(usize, usize, u64)], delays: &[u64], path: &[usize], tokens: u64) -> f64 {
    let onward =
        arcs.iter().filter(|arc| Some(&arc.0) == path.last()).map(|&(_, to, more)| match to {
            _ if to == path[0] => {
                path.iter().map(|&each| delays[each]).sum::<u64>() as f64 / (tokens + more) as f64
            }
            _ if path.contains(&to) => 0.0,
            _ => slowest(arcs, delays, &[path, &[to]].concat(), tokens + more),
        });
    onward.fold(0.0, f64::max)
}

#[test]
fn a_marked_graph_cycles_at_the_pace_of_its_slowest_circuit() {
    for seed in 0..20 {
        let mut rng = SmallRng::seed_from_u64(seed);
        let delays: Vec<u64> = (0..5).map(|_| rng.random_range(1..10)).collect();
        let mut pairs: Vec<(usize, usize)> = (0..5).map(|from| (from, (from + 1) % 5)).collect();
        pairs.extend((0..4).map(|_| (rng.random_range(0..5), rng.random_range(0..5))));
        // A token on every backward arc leaves no circuit empty.
        let arcs: Vec<_> = pairs
            .iter()
            .map(|&(from, to)| (from, to, rng.random_range(0..2) + u64::from(to <= from)))
            .collect();

        let mut net = PetriNet::new();
        let places: Vec<_> =
            arcs.iter().enumerate().map(|(i, arc)| net.place(i.to_string(), arc.2)).collect();
        for (id, &delay) in delays.iter().enumerate() {
            let mut transition = net.transition(id.to_string(), Time::secs(delay)).servers(100);
            for (&(from, to, _), &place) in arcs.iter().zip(&places) {
                transition = if to == id { transition.takes(place, 1) } else { transition };
                transition = if from == id { transition.gives(place, 1) } else { transition };
            }
        }
        let firings = Simulation::new(net).run_until(Time::secs(8000)).unwrap().into_iter();
        let dates: Vec<_> =
            firings.filter(|(_, PetriNetOutput::Fired(id))| id.0 == 0).map(|(at, _)| at).collect();
        let expected = (0..5).map(|first| slowest(&arcs, &delays, &[first], 0)).fold(0.0, f64::max);
        crate::assert_near((dates[160] - dates[100]).as_secs_f64() / 60.0, expected, 1e-9);
    }
}

#[test]
fn the_first_declared_wins_a_conflict_unless_it_is_inhibited() {
    let mut net = PetriNet::new();
    let (work, held) = (net.place("work", 0), net.place("held", 0));
    let first = net
        .transition("first", Time::secs(1))
        .takes(work, 1)
        .gives(held, 1)
        .inhibited_by(held, 2)
        .id();
    let second = net.transition("second", Time::secs(1)).takes(work, 1).id();
    let mut sim = Simulation::new(net);
    (0..3).for_each(|nth| sim.inject(Time::secs(5 * nth), PetriNetInput::Put((work, 1))).unwrap());
    let fired =
        sim.run_until(Time::NEVER).unwrap().into_iter().map(|(_, PetriNetOutput::Fired(id))| id);
    assert_eq!(fired.collect::<Vec<_>>(), [first, first, second]);
    assert_eq!(sim.model().marking()["held"], 2);
}

#[test]
fn emptying_a_place_frees_what_it_inhibited() {
    let mut net = PetriNet::new();
    let (work, block) = (net.place("work", 1), net.place("block", 2));
    let waits = net.transition("waits", Time::ZERO).takes(work, 1).inhibited_by(block, 1).id();
    net.transition("clears", Time::secs(3)).takes(block, 1);
    let fired = Simulation::new(net).run_until(Time::NEVER).unwrap();
    let date = fired.iter().find(|(_, PetriNetOutput::Fired(id))| *id == waits).unwrap().0;
    assert_eq!(date, Time::secs(3));
}
