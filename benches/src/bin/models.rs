//! The cost of a large cell space, and of changing structure as a collection grows.
//!
//! Times are the processor's, so that a busy machine disturbs them less. It needs Linux.

use devs::models::cells::{CellSpace, Grid, Neighbourhood, Neighbours, Rule};
use devs::prelude::*;
use devs::rand::{SeedableRng, rngs::SmallRng};

#[derive(Clone, Debug)]
struct Life;

impl Rule for Life {
    type State = bool;

    fn next(&self, &alive: &bool, neighbours: Neighbours<bool>) -> (bool, Time) {
        (matches!((alive, neighbours.count(&true)), (true, 2) | (_, 3)), Time::secs(1))
    }
}

/// The nanoseconds for which this thread has run.
fn clock() -> u64 {
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap();
    statistics.split(' ').next().unwrap().parse().unwrap()
}

/// The resident memory in MB.
fn resident() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
    let kilobytes = line.and_then(|line| line.split_whitespace().next()?.parse().ok());
    kilobytes.unwrap_or(f64::NAN) * 1.024e-3
}

fn life(name: &str, space: impl Model, generations: u64) {
    let start = clock();
    let mut sim = Simulation::new(space);
    let (built, quiet) = ((clock() - start) / 1_000_000, resident());
    let (start, mut changes) = (clock(), 0);
    sim.run_until_with(Time::secs(generations), |_, _| changes += 1).unwrap();
    println!(
        "{name}: built in {built} ms, {quiet:.0} MB; {} ns for each of {changes} changes, then {:.0} MB",
        (clock() - start) / changes,
        resident()
    );
}

/// Lives for a random time, and is then replaced.
#[atomic]
#[derive(Debug)]
struct Mayfly {
    #[output]
    die: (),
}

#[atomic]
impl Atomic for Mayfly {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        Time::from_secs_f64(cx.rng().random_range(0.0..2.0))
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(MayflyOutput::Die);
    }
}

coupled! {
    struct Swarm {
        #[output] born: usize,
        flies: Dynamic<Mayfly>,
    }
    couplings {
        flies[i].die -> flies.remove(i);
        flies[*].die -> flies.add(Mayfly {});
        flies.added -> self.born;
    }
}

fn main() {
    const GLIDER: [[usize; 2]; 5] = [[1, 0], [2, 1], [0, 2], [1, 2], [2, 2]];
    let torus = |side| Grid::wrapped([side, side], Neighbourhood::moore(1));
    let glider = |place| GLIDER.contains(&place);
    life("glider, 20²", CellSpace::inertial(torus(20), Life, glider), 500_000);
    life("glider, 1000²", CellSpace::inertial(torus(1000), Life, glider), 500_000);
    let soup = |[x, y]: [usize; 2]| SmallRng::seed_from_u64((x + 1000 * y) as u64).random_bool(0.3);
    life("soup, 1000², inertial", CellSpace::inertial(torus(1000), Life, soup), 20);
    life("soup, 1000², transport", CellSpace::transport(torus(1000), Life, soup), 20);

    for members in [100, 10_000, 1_000_000] {
        let mut sim = Simulation::new(Swarm { flies: (0..members).map(|_| Mayfly {}).collect() });
        let (start, mut births) = (clock(), 0);
        sim.run_until_with(Time::secs(3_000_000 / members), |_, _| births += 1).unwrap();
        println!("{members} members: {} ns for a death and a birth", (clock() - start) / births);
    }
}
