//! The parts and `peer.py` get the same draws, and each stay must be the same to the tick.

use std::process::Command;

use devs::models::queueing::*;
use devs::prelude::*;
use devs::rand::rngs::SmallRng;
use devs::rand::{RngExt, SeedableRng};
use devs::rand_distr::Exp1;
use serde_json::json;

use super::{Desk, Own, Task, desk, exponential, secs};
use crate::modes;

const TASKS: usize = 3000;
const END: Time = Time::secs(4000);

/// Two arrivals in a unit of time.
fn tasks() -> Vec<(Time, Task)> {
    let (mut rng, mut date) = (SmallRng::seed_from_u64(7), Time::ZERO);
    let task = |id| {
        let [gap, first, second, patience] =
            [0.5, 1.2, 0.8, 3.0].map(|mean| secs(mean).mul_f64(rng.sample(Exp1)));
        date += gap;
        (date, Task { id, rank: rng.random_range(0..3), work: [first, second], patience })
    };
    (0..TASKS as u64).map(task).collect()
}

/// The task, how it left, when, and its wait.
type Stay = (u64, VisitOutcome, u64, u64);

fn stay(date: Time, visit: VisitRecord<Task>) -> Stay {
    (visit.job.id, visit.outcome, date.ticks(), visit.wait.ticks())
}

/// Compares with the system `name` of the peer. `draws` are for its failures.
#[track_caller]
fn compare<M: Model + Clone>(
    (name, rule, draws): (&str, Option<OnInterrupt>, &[[u64; 2]]),
    model: M,
    input: impl Fn(Task) -> devs::Input<M>,
    output: impl Fn(devs::Output<M>) -> Option<VisitRecord<Task>>,
) {
    let row = |(date, it): &(Time, Task)| {
        json!([it.id, it.rank, date.ticks(), it.work.map(Time::ticks), it.patience.ticks()])
    };
    let rows = Vec::from_iter(tasks().iter().map(row));
    let file = tempfile::NamedTempFile::new().unwrap();
    let case =
        json!({"system": name, "rule": rule, "tasks": rows, "draws": draws, "end": END.ticks()});
    std::fs::write(&file, case.to_string()).unwrap();
    let peer = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/models/queueing/peer.py");
    let ran = Command::new("python3").arg(peer).arg(file.path()).output().unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    let theirs: Vec<Stay> = serde_json::from_slice(&ran.stdout).unwrap();
    for mode in modes() {
        let mut sim = Simulation::with(model.clone(), mode);
        tasks().into_iter().for_each(|(date, task)| sim.inject(date, input(task)).unwrap());
        let outputs = sim.run_until(END).unwrap().into_iter();
        let mut ours =
            Vec::from_iter(outputs.filter_map(|(date, it)| Some(stay(date, output(it)?))));
        ours.sort_by_key(|stay| (stay.2, stay.0));
        assert_eq!(ours.iter().zip(&theirs).find(|(ours, theirs)| ours != theirs), None, "{name}");
        assert!(ours.len() == theirs.len() && ours.len() >= TASKS, "{name}: {}", ours.len());
    }
}

#[track_caller]
fn compare_desk<P: Timing<Task> + Clone>(
    system: (&str, Option<OnInterrupt>, &[[u64; 2]]),
    desk: Facility<Task, Own, P>,
) {
    let visit = |output| if let FacilityOutput::Visit(it) = output { Some(it) } else { None };
    compare(system, desk, FacilityInput::Arrive, visit);
}

const RULES: [OnInterrupt; 3] = [OnInterrupt::Resume, OnInterrupt::Restart, OnInterrupt::Leave];

#[test]
#[ignore = "needs Python with SimPy"]
fn a_roster_priorities_patience_and_a_line_that_gives_way() {
    let roster = [(0.0, 1), (7.0, 4), (15.0, 2)].map(|(start, count)| (secs(start), count));
    let desk: Desk = desk(Timetable::repeating(secs(20.0), roster).unwrap());
    compare_desk(
        ("impatient", None, &[]),
        desk.discipline(Discipline::Priority).capacity(4).displacing(),
    );
}

#[test]
#[ignore = "needs Python with SimPy"]
fn preemption() {
    for rule in RULES {
        let desk = Facility::new(4, Own::Work(0)).discipline(Discipline::Preemptive(rule));
        compare_desk(("preemptive", Some(rule), &[]), desk);
    }
}

/// Has the stream of any top model. Each draw is kept both as a time to a failure and as a repair.
#[atomic]
#[derive(Debug, Default)]
struct Draws {
    pairs: Vec<[u64; 2]>,
}

#[atomic]
impl Atomic for Draws {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        for _ in 0..10_000 {
            let uptime = exponential(8.0).sample(&mut cx.rng().clone());
            self.pairs.push([uptime.ticks(), exponential(1.0).sample(cx.rng()).ticks()]);
        }
        Time::NEVER
    }
}

#[test]
#[ignore = "needs Python with SimPy"]
fn failures() {
    let draws = Simulation::new(Draws::default());
    for rule in RULES {
        let desk =
            Facility::new(4, Own::Work(0)).failures(exponential(8.0), exponential(1.0), rule);
        compare_desk(("failing", Some(rule), &draws.model().pairs), desk);
    }
}

coupled! {
    #[derive(Clone)]
    struct Assembly {
        #[input] order: Task,
        #[output] left: VisitRecord<Task>,
        pallets: ResourcePool<Task>,
        choice: ShortestLine<Task>,
        first: Vec<Facility<Task, Own>>,
        second: Facility<Task, Own>,
        parts: Stock<Task>,
        supplier: Delay<u64>,
    }
    couplings {
        self.order(task) -> pallets.acquire((task, 1 + task.rank));
        pallets.depart -> choice.arrive;
        choice.route((way, task)) -> first[way].arrive(task);
        first[way].visit -> choice.left(way);
        first[*].depart -> second.offer;
        second.accept -> first[*].release;
        second.depart(task) -> parts.draw((task, 1 + task.rank));
        parts.order -> supplier.arrive;
        supplier.depart -> parts.fill;
        parts.depart(task) -> pallets.release(1 + task.rank);
        pallets.visit -> self.left;
    }
}

#[test]
#[ignore = "needs Python with SimPy"]
fn a_pool_the_shortest_line_blocking_and_a_stock() {
    let assembly = Assembly {
        pallets: ResourcePool::new(20),
        choice: ShortestLine::new(2),
        first: vec![Facility::new(2, Own::Work(0)).blocking(); 2],
        second: Facility::new(2, Own::Work(1)).capacity(1),
        parts: Stock::new(20).reorder(8, 20),
        supplier: Delay::new(secs(2.5)),
    };
    compare(("assembly", None, &[]), assembly, AssemblyInput::Order, |AssemblyOutput::Left(it)| {
        Some(it)
    });
}

#[test]
#[ignore = "needs Python with SimPy"]
fn routes() {
    // These times are no multiples of one another, so that nothing ties.
    let step = |(facility, ticks)| (facility, Time::from_ticks(ticks).into());
    let routes = [
        vec![(0, 310_000_019), (1, 520_000_033), (0, 270_000_007)],
        vec![(1, 830_000_041), (0, 190_000_003)],
        vec![(0, 410_000_057)],
    ];
    let routes = routes.map(|route| route.into_iter().map(step).collect());
    let network = Network::new([1, 2].map(Facility::on_routes), routes).unwrap();
    let visit = |output| if let NetworkOutput::Visit(it) = output { Some(it) } else { None };
    let arrive = |task: Task| NetworkInput::Arrive((task.rank as usize, task));
    compare(("routed", None, &[]), network, arrive, visit);
}
