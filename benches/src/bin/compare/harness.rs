//! Timing contenders in turn, and checking that they did the same work.

use std::hint::black_box;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use devs::prelude::*;

use crate::memory;

pub const OURS: &str = "devs-dsl";
pub const IN_A_COLLECTION: &str = "in a collection";
pub const BY_HAND: &str = "hand-written";
pub const WITH_QUEUES: &str = "hand-written, with the nodes' queues";

/// What one model has done. It is added to the total when the model is dropped, which is the one
/// way to read a result that every simulator allows.
#[derive(Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Tally {
    transitions: u64,
    checksum: u64,
}

static TOTAL: Mutex<(u64, u64)> = Mutex::new((0, 0));

impl Tally {
    /// Counts one internal or external transition, in which `value` was seen.
    #[inline(always)]
    pub fn count(&mut self, value: u64) {
        self.transitions += 1;
        self.checksum = self.checksum.wrapping_add(value);
    }
}

impl Drop for Tally {
    fn drop(&mut self) {
        report(self.transitions, self.checksum);
    }
}

pub fn report(transitions: u64, checksum: u64) {
    let mut total = TOTAL.lock().unwrap();
    *total = (total.0 + transitions, total.1.wrapping_add(checksum));
}

/// A model that is built and started. Calling it runs it.
pub type Ready = Box<dyn FnMut()>;

/// Our simulation of `model`, up to but not including `end`, as the peers run.
pub fn ours<M: Model + 'static>(model: M, settings: Settings, end: Time) -> Ready {
    let mut sim = Simulation::with(model, settings);
    Box::new(move || sim.run_before_with(end, |_, _| {}).unwrap())
}

pub struct Contender {
    pub name: &'static str,
    /// A slow contender gets this many times less work.
    divisor: u64,
    build: Box<dyn Fn(u64) -> Ready>,
}

impl Contender {
    pub fn is_peer(&self) -> bool {
        ![OURS, IN_A_COLLECTION, BY_HAND, WITH_QUEUES].contains(&self.name)
    }
}

pub struct Workload {
    pub name: String,
    /// The length of the run, in the workload's own unit.
    length: u64,
    /// Ours comes first.
    pub contenders: Vec<Contender>,
}

impl Workload {
    /// `xdevs` scans every model in each step. Among very many it could run only a few dozen events,
    /// which measure nothing, and is left out.
    pub fn of_models(mut self, count: usize) -> Self {
        self.contenders.retain(|contender| count <= 10_000 || contender.name != "xdevs");
        self
    }

    pub fn new(name: impl Into<String>, length: u64) -> Self {
        Self { name: name.into(), length, contenders: Vec::new() }
    }

    pub fn with(
        mut self,
        name: &'static str,
        divisor: u64,
        build: impl Fn(u64) -> Ready + 'static,
    ) -> Self {
        self.contenders.push(Contender { name, divisor, build: Box::new(build) });
        self
    }
}

pub struct Measured {
    pub name: &'static str,
    pub is_peer: bool,
    pub transitions: u64,
    pub run: Duration,
    pub build: Duration,
    pub peak_bytes: usize,
}

impl Measured {
    pub fn nanos(&self) -> f64 {
        self.run.as_secs_f64() * 1e9 / self.transitions as f64
    }
}

fn once(contender: &Contender, length: u64) -> (Duration, Duration, (u64, u64)) {
    let start = Instant::now();
    let mut ready = (contender.build)(black_box(length));
    let build = start.elapsed();
    ready();
    let run = start.elapsed() - build;
    drop(ready);
    (build, run, std::mem::take(&mut *TOTAL.lock().unwrap()))
}

pub fn measure(workload: &Workload, rounds: u32) -> Result<Vec<Measured>, String> {
    let length = |contender: &Contender| workload.length.div_ceil(contender.divisor);
    let mut results = Vec::new();
    for contender in &workload.contenders {
        let (expected, mut found) = (once(&workload.contenders[0], length(contender)).2, (0, 0));
        let peak_bytes = memory::peak(|| found = once(contender, length(contender)).2);
        if found != expected || found.0 == 0 {
            return Err(format!(
                "{}: {} gives transitions and checksum {found:?}, and {OURS} {expected:?}",
                workload.name, contender.name
            ));
        }
        let (name, is_peer) = (contender.name, contender.is_peer());
        results.push(Measured {
            name,
            is_peer,
            transitions: found.0,
            run: Duration::MAX,
            build: Duration::MAX,
            peak_bytes,
        });
    }
    for _ in 0..rounds {
        for (contender, result) in workload.contenders.iter().zip(&mut results) {
            let (build, run, _) = once(contender, length(contender));
            (result.build, result.run) = (result.build.min(build), result.run.min(run));
        }
    }
    Ok(results)
}
