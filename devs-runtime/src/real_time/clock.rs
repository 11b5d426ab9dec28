//! The wall clock, behind a trait so that a test can stand in for it.

use std::time::{Duration, Instant};

/// The clock that paces a [`RealTime`](super::RealTime) run.
pub trait WallClock {
    /// The time since some fixed moment. It never goes back.
    fn now(&self) -> Duration;

    /// Waits until `deadline`, or without end for `None`. It must return when this thread is
    /// unparked, which an input does, and may return early for no reason.
    fn wait(&mut self, deadline: Option<Duration>);
}

/// The system's monotonic clock.
#[derive(Clone, Copy, Debug)]
pub struct SystemClock(Instant);

impl Default for SystemClock {
    fn default() -> Self {
        Self(Instant::now())
    }
}

impl WallClock for SystemClock {
    fn now(&self) -> Duration {
        self.0.elapsed()
    }

    fn wait(&mut self, deadline: Option<Duration>) {
        match deadline {
            Some(deadline) => std::thread::park_timeout(deadline.saturating_sub(self.now())),
            None => std::thread::park(),
        }
    }
}
