//! The stock queueing parts: the M/M/1 queue beside two atomics, and two examples beside SimPy.
//!
//! Build it with `--profile untuned`, which is Cargo's default for a release. With `DEVS_EXAMPLE` set,
//! this program is that example. `--tiny` only checks the results.

#[path = "../../../../examples/call_centre/main.rs"]
mod call_centre;
#[path = "../../../../examples/job_shop/main.rs"]
mod job_shop;
mod single;

use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use devs::Time;

const HERE: &str = env!("CARGO_MANIFEST_DIR");

/// Each round has a seed of its own, and is short enough to pass between two interruptions.
fn single_queue(rounds: u64) {
    const CUSTOMERS: f64 = 10_000.0;
    let until = Time::from_secs_f64(CUSTOMERS / single::LOAD);
    let mut results = single::WAYS.map(|_| (Vec::new(), 0.0));
    for seed in 0..rounds {
        for ((_, way), (times, sum)) in single::WAYS.iter().zip(&mut results) {
            let start = Instant::now();
            *sum += way(until, seed);
            times.push(start.elapsed().as_secs_f64() * 1e9 / CUSTOMERS);
        }
    }
    println!("| M/M/1 | ns for a customer | over the two atomics |\n|---|--:|--:|");
    results.iter_mut().for_each(|(times, _)| times.sort_by(f64::total_cmp));
    let quartile = |times: &[f64]| times[times.len() / 4];
    for ((name, _), (times, sum)) in single::WAYS.iter().zip(&results) {
        let sojourn = sum / rounds as f64;
        assert!((sojourn * (1.0 - single::LOAD) - 1.0).abs() < 0.1, "{name}: {sojourn}");
        let nanos = quartile(times);
        println!("| {name} | {nanos:.0} | {:.2} |", nanos / quartile(&results[0].0));
    }
}

/// The processor time of the commands that have ended, where the system tells it.
fn children_seconds() -> Option<f64> {
    let status = fs::read_to_string("/proc/self/stat").ok()?;
    let ticks = status.rsplit_once(')')?.1.split_whitespace().skip(13).take(2);
    ticks.map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0)).sum()
}

/// The least time that `command` takes, and what it prints, unless it fails.
fn best_of(rounds: u32, command: &mut Command) -> Option<(f64, String)> {
    let once = |_| {
        let (start, before) = (Instant::now(), children_seconds());
        let output =
            command.stderr(Stdio::null()).output().ok().filter(|it| it.status.success())?;
        let used = children_seconds().zip(before).map(|(after, before)| after - before);
        Some((
            used.unwrap_or(start.elapsed().as_secs_f64()),
            String::from_utf8(output.stdout).ok()?,
        ))
    };
    let runs: Option<Vec<_>> = (0..rounds).map(once).collect();
    runs?.into_iter().min_by(|one, other| one.0.total_cmp(&other.0))
}

/// The mean of `metric` in each scenario.
fn means(summary: &Path, metric: &str) -> Vec<f64> {
    let text = fs::read_to_string(summary).unwrap();
    let mut rows = text.lines().map(|line| Vec::from_iter(line.split(',')));
    let header = rows.next().unwrap();
    let [name, mean] = ["metric", "mean"].map(|it| header.iter().position(|&h| h == it).unwrap());
    rows.filter(|row| row[name] == metric).map(|row| row[mean].parse().unwrap()).collect()
}

/// `metric` is the first that the peer prints for each scenario. The two agree within `tolerance`.
fn example(name: &str, (metric, tolerance): (&str, f64), replicas: u32, rounds: u32) {
    let folder = format!("{HERE}/../examples/{name}");
    let out = std::env::temp_dir().join(format!("devs-queueing-{}", std::process::id()));
    let mut ours = Command::new(std::env::current_exe().unwrap());
    ours.env("DEVS_EXAMPLE", name).args(["sweep", &format!("{folder}/plan.toml"), "--fresh"]);
    ours.args(["--threads", "1", "--replicas", &replicas.to_string(), "--out"]).arg(&out);
    let (ours, _) = best_of(3 * rounds, &mut ours).expect("the command fails");
    let found = means(&out.join("summary.csv"), metric);
    fs::remove_dir_all(out).unwrap();

    let mut peer = Command::new("python3");
    peer.args([format!("{HERE}/src/bin/queueing/{name}.py"), folder, replicas.to_string()]);
    let Some((theirs, printed)) = best_of(rounds, &mut peer) else {
        return println!("| `{name}` | {ours:.2} | not installed: `pip install simpy` | |");
    };
    let first = |line: &str| line.split(' ').next().unwrap().parse::<f64>().unwrap();
    let expected = Vec::from_iter(printed.lines().map(first));
    let allowed = tolerance / f64::from(replicas).sqrt();
    let agree = found.iter().zip(&expected).all(|(ours, theirs)| (ours - theirs).abs() < allowed);
    assert!(agree && found.len() == expected.len(), "{name}: {found:?} against {expected:?}");
    println!("| `{name}` | {ours:.2} | {theirs:.1} | {:.0} |", theirs / ours);
}

fn main() -> ExitCode {
    match std::env::var("DEVS_EXAMPLE").as_deref() {
        Ok("call_centre") => return call_centre::main(),
        Ok("job_shop") => return job_shop::main(),
        _ => {}
    }
    let is_tiny = std::env::args().any(|argument| argument == "--tiny");
    single_queue(if is_tiny { 10 } else { 1000 });
    let (replicas, rounds) = if is_tiny { (2, 1) } else { (30, 3) };
    println!("\n| `sweep` of the plan | seconds | SimPy | ratio |\n|---|--:|--:|--:|");
    example("call_centre", ("level", 0.08), replicas, rounds);
    example("job_shop", ("delay", 1.5), replicas, rounds);
    ExitCode::SUCCESS
}
