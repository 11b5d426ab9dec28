//! One model on threads and on ranks. It runs itself as a child process, and needs Linux.
//!
//! A rate leaves out the start: it comes from the difference between a long run and a short one.

use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use devs::models::cells::{CellSpace, Grid, InertialCell, Neighbourhood, Neighbours, Rule};
use devs::prelude::*;
use serde::{Deserialize, Serialize};

/// Every cell changes in every generation, by an amount that depends on its eight neighbours.
#[derive(Clone, Debug)]
struct Boil;

impl Rule for Boil {
    type State = u8;

    fn next(&self, &own: &u8, neighbours: Neighbours<u8>) -> (u8, Time) {
        let sum: usize = neighbours.iter().map(|&state| usize::from(state)).sum();
        (own.wrapping_add(1 + (sum % 7) as u8), Time::secs(1))
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Space {
    side: usize,
    /// Whether every change also leaves the space as an output.
    outputs: bool,
}

fn space(Space { side, outputs }: Space) -> CellSpace<InertialCell<Boil>> {
    let grid = Grid::wrapped([side, side], Neighbourhood::moore(1));
    let space = CellSpace::inertial(grid, Boil, |[x, y]| (x * 31 + y * 17) as u8);
    if outputs { space } else { space.silent() }
}

/// Sends a message each second.
#[atomic]
#[derive(Clone, Debug)]
struct Station {
    #[input]
    put: u64,
    #[output]
    out: u64,
    first: Time,
}

#[atomic]
impl Atomic for Station {
    fn start(&mut self) -> Time {
        self.first
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(StationOutput::Out(0));
    }

    fn internal(&mut self) -> Time {
        Time::secs(1)
    }

    fn external(&mut self, _: Bag<Self>) -> Next {
        Next::Keep
    }
}

coupled! {
    /// Every message crosses to the other half.
    struct Halves { stations: Many<Station> }
    couplings {
        stations[i].out -> stations[(i + stations.len() / 2) % stations.len()].put;
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Crossing {
    stations: usize,
    /// Whether each station has dates of its own, or all fire together.
    apart: bool,
    lookahead: Time,
}

fn halves(Crossing { stations, apart, lookahead }: Crossing) -> Halves {
    let station = move |index| Station {
        first: Time::secs(1) + Time::TICK * if apart { index as u64 } else { 0 },
    };
    Halves { stations: Many::from_fn(stations, station).lookahead(lookahead) }
}

/// The seconds that a child took, and the largest peak memory of its processes in MB.
fn child(launcher: &str, model: &str, flags: &str) -> (f64, f64) {
    let program = std::env::current_exe().expect("this program").display().to_string();
    let words: Vec<_> = launcher
        .split_whitespace()
        .chain([&*program, model, "run"])
        .chain(flags.split_whitespace())
        .collect();
    let start = Instant::now();
    let output =
        Command::new(words[0]).args(&words[1..]).stdout(Stdio::null()).output().expect("it starts");
    let (seconds, said) = (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success(), "{said}");
    (
        seconds,
        said.split_whitespace().filter_map(|word| word.parse().ok()).fold(0.0, f64::max) * 1.024e-3,
    )
}

/// Prints the nanoseconds for each of `events` events in a unit of time, for each way to run.
fn compare(title: &str, model: &str, flags: &str, events: f64, [short, long]: [u32; 2]) {
    let mut ways = vec![("1 thread", "", ""), ("2 threads", "", "--threads 2")];
    ways.extend(cfg!(feature = "mpi").then_some(("2 ranks", "mpirun -n 2", "")));
    let mut least = vec![([f64::INFINITY; 2], 0.0); ways.len()];
    for turn in 0..3 * ways.len() {
        let ((_, launcher, more), (seconds, memory)) =
            (ways[turn % ways.len()], &mut least[turn % ways.len()]);
        for (until, seconds) in [short, long].into_iter().zip(seconds) {
            let (taken, peak) = child(launcher, model, &format!("{flags} {more} --until {until}"));
            (*seconds, *memory) = (seconds.min(taken), peak);
        }
    }
    println!("{title}");
    let nanos = |[at_short, at_long]: [f64; 2]| {
        (at_long - at_short) * 1e9 / (events * f64::from(long - short))
    };
    for ((name, ..), (seconds, memory)) in ways.iter().zip(&least) {
        println!(
            "  {name:9} {:7.1} ns  {:.2} times the rate  {memory:4.0} MB a process",
            nanos(*seconds),
            nanos(least[0].0) / nanos(*seconds)
        );
    }
}

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args().skip(1).collect();
    let status = match words.first().map(String::as_str) {
        Some("space") => devs::lab::program!(space).main_with(words),
        Some(_) => devs::lab::program!(halves).main_with(words),
        None => {
            compare(
                "a cell in a generation of 1000 × 1000",
                "space",
                "--set side=1000",
                1e6,
                [3, 18],
            );
            compare(
                "the same, with every change an output",
                "space",
                "--set side=1000 --set outputs=true --view columns --on finish",
                1e6,
                [3, 12],
            );
            compare(
                "a cell in a generation of 10 × 10",
                "space",
                "--set side=10",
                100.0,
                [1000, 100_000],
            );
            compare(
                "a message between ranks, among 100,000 in a step",
                "halves",
                "--set stations=100000",
                1e5,
                [5, 200],
            );
            compare(
                "a step with one message between ranks",
                "halves",
                "--set stations=1000 --set apart=true",
                1e3,
                [10, 1000],
            );
            compare(
                "the same, with lookahead",
                "halves",
                "--set stations=1000 --set apart=true --set lookahead=1",
                1e3,
                [10, 1000],
            );
            return ExitCode::SUCCESS;
        }
    };
    let memory = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    eprintln!("{}", memory.lines().find(|line| line.starts_with("VmHWM")).unwrap_or_default());
    status
}
