//! The example `queue` as users run it: whole commands that measure something.
//!
//! Build it with `--profile untuned`, which is Cargo's default for a release. With a command as its
//! arguments, this program is the example. `--tiny` only checks the results.

#[path = "../../../examples/queue/model.rs"]
mod model;

use std::collections::VecDeque;
use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use devs::prelude::*;
use devs::rand::{SeedableRng, rngs::SmallRng};
use devs::rand_distr::Exp1;
use model::{Parameters, QueueOutput};

const LOAD: f64 = 0.8;
const WAIT: f64 = LOAD / (1.0 - LOAD);
const ROUNDS: usize = 7;

/// The mean wait. The mean line is computed too.
fn by_hand(until: f64) -> f64 {
    let mut rng = SmallRng::seed_from_u64(1);
    let mut draw = || rng.sample::<f64, _>(Exp1);
    let (mut line, mut arrival, mut departure) = (VecDeque::new(), draw() / LOAD, f64::INFINITY);
    let (mut now, mut area, mut waits, mut served) = (0.0, 0.0, 0.0, 0_u64);
    while now < until {
        let next = arrival.min(departure);
        area += line.len() as f64 * (next - now);
        now = next;
        if arrival < departure {
            line.push_back(now);
            arrival = now + draw() / LOAD;
        } else {
            departure = f64::INFINITY;
        }
        if departure.is_infinite()
            && let Some(came) = line.pop_front()
        {
            (waits, served, departure) = (waits + (now - came), served + 1, now + draw());
        }
    }
    std::hint::black_box(area);
    waits / served as f64
}

fn by_library(until: f64) -> f64 {
    let model = model::queue(std::hint::black_box(Parameters::default())).unwrap();
    let (mut waits, mut served) = (Time::ZERO, 0_u64);
    let sum = |_, QueueOutput::Done(job)| (waits, served) = (waits + job.wait, served + 1);
    Simulation::new(model).run_until_with(Time::from_secs_f64(until), sum).unwrap();
    waits.as_secs_f64() / served as f64
}

/// SimPy's resource, with the same two means. It prints the mean wait.
const SIMPY: &str = "
import random, sys, simpy
env, waits, line = simpy.Environment(), [0.0, 0], [0.0, 0.0]
server = simpy.Resource(env)
def note():
    line[:] = line[0] + len(server.queue) * (env.now - line[1]), env.now
def customer():
    came = env.now
    note()
    with server.request() as turn:
        yield turn
        waits[:] = waits[0] + env.now - came, waits[1] + 1
        yield env.timeout(random.expovariate(1))
        note()
def source():
    while True:
        yield env.timeout(random.expovariate(0.8))
        env.process(customer())
random.seed(1)
env.process(source())
env.run(float(sys.argv[1]))
print(waits[0] / waits[1])
";

/// A row of the table.
struct Way<'a> {
    name: &'static str,
    until: f64,
    /// What theory says of the number that `run` gives.
    expected: f64,
    run: Box<dyn Fn(f64) -> Option<f64> + 'a>,
}

fn output_of(command: &mut Command) -> Option<String> {
    let output = command.stderr(Stdio::null()).output().ok().filter(|it| it.status.success())?;
    String::from_utf8(output.stdout).ok()
}

/// The number in a CSV's first row, under `column`.
fn cell(table: &str, column: &str) -> f64 {
    let mut rows = table.lines().map(|line| line.split(','));
    let mut cells = rows.next().unwrap().zip(rows.next().unwrap());
    cells.find(|(heading, _)| *heading == column).unwrap().1.parse().unwrap()
}

fn ways(folder: &Path, until: f64) -> Vec<Way<'_>> {
    let command = move |line: String| {
        let mut command = Command::new(std::env::current_exe().unwrap());
        output_of(command.current_dir(folder).args(line.split(' '))).expect("the command fails")
    };
    let sweep = move |metrics: &'static str, until| {
        fs::write(folder.join("plan.toml"), format!("until = {until}\n[metrics]\n{metrics}"))
            .unwrap();
        command("sweep plan.toml --out study --fresh".into());
        cell(&fs::read_to_string(folder.join("study/runs.csv")).unwrap(), "it")
    };
    let way = |name, expected, run| Way { name, until, expected, run };
    vec![
        way(
            "a hand-written loop, with the mean wait and the mean line",
            WAIT,
            Box::new(|until| Some(by_hand(until))),
        ),
        way("`run_until_with`, summing the waits", WAIT, Box::new(|until| Some(by_library(until)))),
        way(
            "`sweep` with `count(done)`",
            LOAD,
            Box::new(move |until| Some(sweep("it = 'count(done)'", until) / until)),
        ),
        way(
            "`sweep` with `mean(done.wait)` and `mean(station.waiting)`",
            WAIT,
            Box::new(move |until| {
                Some(sweep("it = 'mean(done.wait)'\nline = 'mean(station.waiting)'", until))
            }),
        ),
        way(
            "`sweep` with `median(done.wait where done.service > 1)`",
            (2.0 * LOAD).ln() / (1.0 - LOAD),
            Box::new(move |until| {
                Some(sweep("it = 'median(done.wait where done.service > 1)'", until))
            }),
        ),
        way(
            "`run --view station.waiting --summary`",
            LOAD * WAIT,
            Box::new(move |until| {
                Some(cell(
                    &command(format!("run --until {until} --view station.waiting --summary")),
                    "mean",
                ))
            }),
        ),
        way(
            "`run`, writing every customer to a CSV file",
            LOAD,
            Box::new(move |until| {
                command(format!("run --until {until} --out all.csv"));
                // The number of rows, which have about 45 bytes.
                Some(fs::metadata(folder.join("all.csv")).unwrap().len() as f64 / 45.0 / until)
            }),
        ),
        Way {
            name: "SimPy, with the mean wait and the mean line",
            until: until.min(500_000.0),
            expected: WAIT,
            run: Box::new(|until| {
                output_of(Command::new("python3").args(["-c", SIMPY, &until.to_string()]))?
                    .trim()
                    .parse()
                    .ok()
            }),
        },
    ]
}

fn main() -> ExitCode {
    let (until, rounds) = match std::env::args().nth(1).as_deref() {
        None => (4e6 / LOAD, ROUNDS),
        Some("--tiny") => (1e5, 1),
        Some(_) => return devs::lab::program!(model::queue).main(),
    };
    let folder = std::env::temp_dir().join(format!("devs-measured-{}", std::process::id()));
    fs::create_dir(&folder).unwrap();
    let all = ways(&folder, until);
    let mut best = vec![None::<f64>; all.len()];
    for _ in 0..rounds {
        for (way, best) in all.iter().zip(&mut best) {
            let start = Instant::now();
            let Some(found) = (way.run)(way.until) else { continue };
            let nanos = start.elapsed().as_secs_f64() * 1e9 / (way.until * LOAD);
            assert!((found / way.expected - 1.0).abs() < 0.2, "{}: {found}", way.name);
            // Or the next round would pay for freeing this one's file.
            _ = fs::remove_file(folder.join("all.csv"));
            *best = Some(best.map_or(nanos, |best| best.min(nanos)));
        }
    }
    println!("| | ns for a customer | over the library call |\n|---|--:|--:|");
    for (way, nanos) in all.iter().zip(&best) {
        match nanos.zip(best[1]) {
            Some((nanos, library)) => {
                println!("| {} | {nanos:.1} | {:.2} |", way.name, nanos / library)
            }
            None => println!("| {} | not installed: `pip install simpy` | |", way.name),
        }
    }
    fs::remove_dir_all(&folder).unwrap();
    ExitCode::SUCCESS
}
