//! Runs on threads that bear their names.
//!
//! A stack overflow ends the process at once, and all that it prints is the name of its thread.

use std::time::{Duration, Instant};

use crate::error::Result;
use crate::studies::job::{Outcome, Runner, StudyJob};

/// As much as a main thread usually has, twice over: a model that runs alone runs here too.
pub(super) const STACK: usize = 16 << 20;
/// The name of a thread that makes runs too short to be worth a thread each.
pub(super) const SHARED_NAME: &str =
    "one of many short runs; `--isolate` names it and goes past it";
/// A run is short if starting a thread would add some hundredths to it.
const SHORT: Duration = Duration::from_millis(2);
const MOST_SHORT_RUNS: u32 = 200;

/// One worker's way to make its runs.
#[derive(Default)]
pub(super) struct NamedThreads {
    /// How many runs in a row have been short.
    short_runs: u32,
}

impl NamedThreads {
    pub(super) fn run(&mut self, runner: &dyn Runner, job: &StudyJob) -> Result<Outcome> {
        let timed = || {
            let start = Instant::now();
            (runner.run(job), start.elapsed())
        };
        let on_its_own = || {
            let name = format!("the run with {}; `--isolate` goes past it", runner.name(job));
            let builder = std::thread::Builder::new().name(name).stack_size(STACK);
            std::thread::scope(|scope| builder.spawn_scoped(scope, timed).ok()?.join().ok())
        };
        let named = if self.short_runs < MOST_SHORT_RUNS { on_its_own() } else { None };
        let (outcome, taken) = named.unwrap_or_else(timed);
        self.short_runs = if taken < SHORT { self.short_runs.saturating_add(1) } else { 0 };
        outcome
    }
}
