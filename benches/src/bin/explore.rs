//! How the explorer's time and memory grow with the number of uncertain inputs.
//!
//! The light takes presses known to ±0.5. In the workload `random` the gaps are uniform from 1 to
//! 80, and one in five is instead within 0.5 of 65, where the light turns white by itself. In
//! `dense` every gap is within 0.5 of 5, 20 or 65. In `chain` every gap is 20, so each ambiguity
//! hangs on the one before. Each size runs in a process of its own, so that
//! the peak of memory is its own.

use std::collections::HashSet;
use std::process::Command;
use std::time::Instant;

use devs::explore::Explorer;
use devs::prelude::*;

#[path = "../../../examples/traffic_light/model.rs"]
mod example;

use example::{Light, LightInput};

const REPEATS: usize = 5;

fn midpoints(workload: &str, count: usize) -> impl Iterator<Item = Time> {
    let mut state = 1_u64;
    let mut below = move |bound: u64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) % bound
    };
    let mut date = Time::ZERO;
    (0..count).map(move |_| {
        date += Time::millis(match (workload, below(5)) {
            ("dense", _) => [5_000, 20_000, 65_000][below(3) as usize] - 500 + below(1_001),
            ("chain", _) => 20_000,
            (_, 0) => 64_500 + below(1_001),
            _ => 1_000 + below(79_001),
        });
        date
    })
}

/// In MiB, as Linux reports it.
fn memory(field: &str) -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix(field));
    let kibibytes = line.and_then(|line| line.split_whitespace().next()?.parse::<f64>().ok());
    kibibytes.unwrap_or(f64::NAN) / 1024.0
}

fn measure(workload: &str, count: usize) {
    let before = memory("VmRSS:");
    let margin = Time::millis(500);
    let dates: Vec<_> = midpoints(workload, count).collect();
    let presses = dates.iter().map(|&date| (date - margin..=date + margin, LightInput::Press));
    let until = dates[count - 1] + Time::secs(100);
    let explorer = Explorer::until(until).inputs(presses).view("colour").max_steps(usize::MAX);
    let run = || {
        let start = Instant::now();
        let exploration = explorer.explore(Light::default()).expect("it is within the limits");
        let bands = exploration.bands("colour").expect("it was watched").len();
        (start.elapsed().as_secs_f64(), exploration, bands)
    };
    let (first, exploration, bands) = run();
    let mebibytes = memory("VmHWM:") - before;
    let seconds = (1..REPEATS).map(|_| run().0).fold(first, f64::min);
    let ambiguous: HashSet<_> = exploration.ambiguities().iter().map(|a| a.input.index).collect();
    println!(
        "{workload:8} {count:8} {:10} {:11.0} {:9} {:9} {bands:7} {seconds:8.4} {mebibytes:7.1}",
        ambiguous.len(),
        exploration.count().log10(),
        exploration.peak_branches(),
        exploration.steps(),
    );
}

fn main() {
    if let [workload, count] = &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        return measure(workload, count.parse().expect("a number of presses"));
    }
    println!(
        "workload  presses  ambiguous  log10 hist  branches     steps   bands  seconds     MiB"
    );
    let program = std::env::current_exe().expect("this program has a path");
    for workload in ["random", "dense", "chain"] {
        for count in ["1000", "10000"] {
            let status = Command::new(&program).args([workload, count]).status();
            assert!(status.is_ok_and(|status| status.success()));
        }
    }
}
