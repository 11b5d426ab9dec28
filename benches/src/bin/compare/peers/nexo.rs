//! NeXosim, on one thread, which is its faster setting for events this small.

use std::time::Duration;

use nexosim::simulation::SimInit;
use nexosim::time::MonotonicTime;

use crate::harness::Ready;

pub fn bench() -> SimInit {
    SimInit::with_num_threads(1)
}

/// Runs up to but not including `end`.
pub fn ready(bench: SimInit, end: Duration) -> Ready {
    let mut simulation = bench.init(MonotonicTime::EPOCH).unwrap();
    Box::new(move || simulation.step_until(end - Duration::from_nanos(1)).unwrap())
}
