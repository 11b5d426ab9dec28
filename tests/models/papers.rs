//! The systems of the papers, as the examples build them.

#[path = "../../examples/cookie/model.rs"]
mod cookie;
#[path = "../../examples/neurons/graph.rs"]
mod graph;
#[path = "../../examples/neurons/model.rs"]
mod neurons;
#[path = "../../examples/pert/model.rs"]
mod pert;
#[path = "../../examples/sachem/model.rs"]
mod sachem;

use devs::models::automata::MachineInput;
use devs::prelude::*;
use devs::rand::{SeedableRng, rngs::SmallRng};
use graph::{Edge, Graph, Leg};
use petgraph::graph::DiGraph;

use crate::modes;

/// Lengths of zero, parallel edges and ties are all likely.
fn random_edges(seed: u64, acyclic: bool) -> Vec<(u32, u32, u64)> {
    let mut rng = SmallRng::seed_from_u64(seed);
    let edge = |_| {
        let (from, to) = (rng.random_range(0..11), rng.random_range(0..12));
        (from, if acyclic { rng.random_range(from + 1..12) } else { to }, rng.random_range(0..9))
    };
    (0..25).map(edge).collect()
}

fn graph(edges: &[(u32, u32, u64)]) -> Graph {
    let edge = |&(from, to, length): &(u32, u32, u64)| Edge {
        from: from.to_string(),
        to: to.to_string(),
        length: Time::secs(length),
    };
    Graph::new(edges.iter().map(edge).collect()).unwrap()
}

/// Checks that `legs`, last first, are edges that join up from date zero, and gives their length.
fn length(legs: &[Leg], edges: &[(u32, u32, u64)]) -> Time {
    assert!(
        legs.windows(2).all(|pair| (&pair[0].from, pair[0].start) == (&pair[1].to, pair[1].end))
    );
    for Leg { from, to, start, end } in legs {
        assert!(edges.contains(&(
            from.parse().unwrap(),
            to.parse().unwrap(),
            (*end - *start).as_secs_f64() as u64
        )));
    }
    assert_eq!(legs.last().unwrap().start, Time::ZERO);
    legs[0].end
}

#[test]
fn fire_once_neurons_retrace_a_path_as_short_as_dijkstras() {
    let mut reached = [0, 0];
    for (seed, mode) in (0..200).zip(modes().into_iter().cycle()) {
        let edges = random_edges(seed, false);
        let Ok(net) = neurons::net(graph(&edges), "0".into(), "11".into()) else { continue };
        let reference = DiGraph::<(), u64>::from_edges(&edges);
        let distances = petgraph::algo::dijkstra(&reference, 0.into(), None, |edge| *edge.weight());
        let (outputs, distance) = (
            Simulation::with(net, mode).run_until(Time::NEVER),
            distances.get(&petgraph::graph::NodeIndex::new(11)),
        );
        reached[usize::from(distance.is_some())] += 1;
        let Some(&distance) = distance else {
            assert!(outputs.unwrap_err().to_string().contains("no path"));
            continue;
        };
        let legs: Vec<_> =
            outputs.unwrap().into_iter().map(|(_, neurons::NetOutput::Leg(leg))| leg).collect();
        assert_eq!(length(&legs, &edges), Time::secs(distance));
        assert_eq!((&*legs[legs.len() - 1].from, &*legs[0].to), ("0", "11"));
    }
    assert!(reached[0] > 5 && reached[1] > 100, "{reached:?}");
}

#[test]
fn repeating_neurons_retrace_a_path_as_long_as_bellman_and_fords() {
    for (seed, mode) in (0..100).zip(modes().into_iter().cycle()) {
        let edges = random_edges(seed, true);
        let negated = edges.iter().map(|&(from, to, length)| (from, to, -(length as f64)));
        let reference =
            DiGraph::<(), f64>::from_edges(negated.chain((0..12).map(|node| (12, node, 0.0))));
        let distances = petgraph::algo::bellman_ford(&reference, 12.into()).unwrap().distances;
        let longest = -distances.into_iter().fold(0.0, f64::min);
        let outputs = Simulation::with(pert::chart(graph(&edges)).unwrap(), mode)
            .run_until(Time::NEVER)
            .unwrap();
        let legs: Vec<_> =
            outputs.into_iter().map(|(_, pert::ChartOutput::Critical(leg))| leg).collect();
        assert_eq!(length(&legs, &edges).as_secs_f64(), longest);
    }
}

#[test]
fn a_chart_with_a_cycle_is_refused() {
    let refusal = pert::chart(graph(&[(0, 1, 1), (1, 2, 1), (2, 1, 1)])).err().unwrap();
    assert_eq!(refusal, "the chart has a cycle, so `1` is never reached");
}

#[test]
fn the_sample_house_takes_thirty_two_days() {
    let house = Graph::read(Some("examples/data/house.csv".as_ref()), &[]).unwrap();
    let outputs = Simulation::new(pert::chart(house).unwrap()).run_until(Time::NEVER).unwrap();
    let legs: Vec<_> = outputs
        .iter()
        .rev()
        .map(|(_, pert::ChartOutput::Critical(leg))| format!("{} {}", leg.to, leg.end))
        .collect();
    assert_eq!(legs, ["dug 3", "founded 7", "walled 17", "plumbed 22", "plastered 29", "done 32"]);
}

#[test]
fn a_wrapped_cookie_cannot_be_eaten_until_it_is_unwrapped() {
    use cookie::{Cookie, Start, TO_UNWRAP, TO_WRAP};
    let course = |hidden| {
        let inputs = cookie::quickest_bite(hidden).unwrap().unwrap().inputs.into_iter();
        inputs.map(|(at, MachineInput::Input(start))| (at, start)).collect::<Vec<_>>()
    };
    assert_eq!(course(Cookie::Unwrapped), [(Time::ZERO, Start::Eating)]);
    assert_eq!(
        course(Cookie::Wrapped),
        [(Time::ZERO, Start::Unwrapping), (TO_UNWRAP, Start::Eating)]
    );
    assert_eq!(
        course(Cookie::Wrapping),
        [(TO_WRAP, Start::Unwrapping), (TO_WRAP + TO_UNWRAP, Start::Eating)]
    );
}

/// What the monitor says of the sample shift, once `change` has had each row.
fn monitored(change: impl Fn(&mut sachem::Reading, Time)) -> Vec<String> {
    #[derive(serde::Deserialize)]
    struct Row {
        time: Time,
        wall: f64,
        pressure: f64,
        gas: f64,
    }
    let mut sim = Simulation::new(sachem::monitor(sachem::Parameters::default()));
    for Row { time, wall, pressure, gas } in
        devs::lab::read_table("examples/data/furnace.csv").unwrap()
    {
        let mut reading = sachem::Reading { wall, pressure, gas };
        change(&mut reading, time);
        sim.inject(time, sachem::MonitorInput::Reading(reading)).unwrap();
    }
    sim.run_until(Time::NEVER).unwrap().iter().map(|(_, output)| format!("{output:?}")).collect()
}

#[test]
fn the_monitor_warns_only_when_a_slip_is_followed_by_channelling() {
    // A lone heating and a lone spike come first, and mean nothing.
    let expected = "Signal(WallHeating) Signal(PressureSpike) Signal(PressureSpike) Signal(PressureSpike) \
                    Process(Slip) Signal(WallHeating) Signal(GasFalling) Process(Channelling) Warning(FurnaceMayChill)";
    assert_eq!(monitored(|_, _| {}).join(" "), expected);
    let calm = monitored(|reading, time| {
        if time > Time::hours(4) {
            reading.pressure = 3.2;
        }
    });
    assert_eq!(calm.last().unwrap(), "Process(Channelling)");
}
