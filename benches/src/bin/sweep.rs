//! The laboratory's own costs: scaling on threads and ranks, overhead for a run, and memory.
//!
//! This program is also the model's: with arguments it is the command line that it measures. For
//! the ranks, build it with `--features mpi`.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use devs::prelude::*;

/// A random walk with one step for each unit of time.
#[atomic]
#[derive(Debug, Default)]
struct Walk {
    #[input]
    push: f64,
    place: f64,
}

#[atomic]
impl Atomic for Walk {
    fn start(&mut self) -> Time {
        Time::secs(1)
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.place += cx.rng().random_range(-1.0..1.0);
        Time::secs(1)
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        self.place += bag.into_iter().map(|WalkInput::Push(push)| push).sum::<f64>();
        Next::Keep
    }

    #[observe]
    fn place(&self) -> f64 {
        self.place
    }
}

#[derive(Default, serde::Serialize, serde::Deserialize)]
struct Parameters {
    start: f64,
}

fn main() -> ExitCode {
    if std::env::args().len() > 1 {
        let status = devs::lab::program!(|p: Parameters| Walk { place: p.start }).main();
        let memory = fs::read_to_string("/proc/self/status").unwrap_or_default();
        eprintln!("{}", memory.lines().find(|line| line.starts_with("VmHWM")).unwrap_or_default());
        return status;
    }
    let folder = std::env::temp_dir().join(format!("devs-sweep-{}", std::process::id()));
    fs::create_dir(&folder).expect("a scratch folder");
    scaling(&folder);
    overhead(&folder);
    input(&folder);
    fs::remove_dir_all(folder).expect("the scratch folder is ours");
    ExitCode::SUCCESS
}

fn write_plan(folder: &Path, scenarios: u32, replicas: u32, until: u32) {
    let plan = format!(
        "until = {until}\nreplicas = {replicas}\n[factors]\nstart = {{ from = 1, to = {scenarios} }}\n\
         [metrics]\nplace = \"mean(place)\"\n"
    );
    fs::write(folder.join("plan.toml"), plan).expect("the plan is written");
}

/// The least seconds of `repeats` tries, and the peak memory in MiB.
fn measure(folder: &Path, launcher: &str, arguments: &str, repeats: usize) -> (f64, f64) {
    let program = std::env::current_exe().expect("this program").display().to_string();
    let words: Vec<_> =
        launcher.split_whitespace().chain([&*program]).chain(arguments.split(' ')).collect();
    let once = |_| {
        let start = Instant::now();
        let mut command = Command::new(words[0]);
        let output = command.args(&words[1..]).current_dir(folder).stdout(Stdio::null()).output();
        let (seconds, output) = (start.elapsed().as_secs_f64(), output.expect("it starts"));
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{said}");
        let kib = said.split_whitespace().rev().nth(1).and_then(|word| word.parse().ok());
        (seconds, kib.unwrap_or(f64::NAN) / 1024.0)
    };
    (0..repeats).map(once).min_by(|a, b| a.0.total_cmp(&b.0)).expect("at least one try")
}

fn scaling(folder: &Path) {
    write_plan(folder, 10, 50, 100_000);
    let mut ways = vec![("1 thread", "", " --threads 1"), ("2 threads", "", " --threads 2")];
    ways.extend(cfg!(feature = "mpi").then_some(("2 ranks", "mpirun -n 2", "")));
    // In turns, so that a busy spell of the machine does not fall on one way alone.
    let mut least = vec![f64::INFINITY; ways.len()];
    for turn in 0..3 * ways.len() {
        let way = turn % ways.len();
        let (_, launcher, flags) = ways[way];
        let (seconds, _) = measure(folder, launcher, &format!("sweep plan.toml --fresh{flags}"), 1);
        least[way] = least[way].min(seconds);
    }
    println!("500 runs of 100,000 events, with the start of the processes");
    for ((name, ..), seconds) in ways.iter().zip(&least) {
        println!("  {name:9}  {seconds:5.2} s  {:.2} times the rate", least[0] / seconds);
    }
}

fn overhead(folder: &Path) {
    println!("runs of one event, on one thread");
    for (scenarios, replicas) in [(100, 1000), (1000, 1000), (100_000, 1), (1_000_000, 1)] {
        write_plan(folder, scenarios, replicas, 1);
        let (seconds, memory) = measure(folder, "", "sweep plan.toml --fresh --threads 1", 3);
        let each = 1e6 * seconds / f64::from(scenarios * replicas);
        println!(
            "  {scenarios:7} scenarios of {replicas:4}  {each:5.1} µs a run  {memory:5.1} MiB"
        );
    }
}

fn input(folder: &Path) {
    println!("`run` on an input file");
    for rows in [1_000_000, 10_000_000] {
        let mut file = String::from("time,value\n");
        (0..rows).for_each(|row| writeln!(file, "{row}.5,0.25").expect("a string grows"));
        fs::write(folder.join("in.csv"), file).expect("the input is written");
        let (seconds, memory) = measure(folder, "", &format!("run in.csv --until {rows}"), 3);
        println!("  {rows:8} rows  {seconds:5.2} s  {memory:5.1} MiB");
    }
}
