//! The limits on a verification, and its progress.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::Limit;

/// How far a verification has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// How many states have been found in which a date can be over.
    pub states: usize,
    /// How many zones are stored.
    pub zones: usize,
    /// How many of them are still to be expanded.
    pub waiting: usize,
    /// About how much memory is in use.
    pub bytes: usize,
    /// The time since it began.
    pub elapsed: Duration,
}

/// What was growing when a limit was reached.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Growth {
    /// The states of one atomic.
    #[non_exhaustive]
    Atomic {
        /// Its path.
        path: String,
        /// How many it has had.
        states: usize,
        /// The last of them, as `Debug` shows it.
        latest: String,
    },
    /// The messages that wait within a date, or the links.
    Messages,
    /// The zones of a few states.
    Zones,
    /// No one part: there are many combinations.
    #[default]
    Combinations,
}

impl fmt::Display for Growth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Atomic { path, states, latest } => write!(
                f,
                "`{path}` keeps growing: it has had {states} states, lately {latest:.200}; bound \
                 its counters and queues, or take them out"
            ),
            Self::Messages => f.write_str(
                "the links, or the messages that wait within a date, keep growing; a payload must be \
                 `PartialEq` for two such messages to count as the same",
            ),
            Self::Zones => f.write_str(
                "a few states have many zones, as when a short period runs beside a long delay",
            ),
            Self::Combinations => {
                f.write_str("no one atomic keeps growing, but their states have many combinations")
            }
        }
    }
}

pub(super) type OnProgress<'a> = dyn Fn(&Progress) + Send + Sync + 'a;

/// The clock and the memory are looked at after this many cells of zones.
const CELLS_BETWEEN_LOOKS: usize = 4096;

pub(super) struct Budget<'a> {
    time: Duration,
    memory: usize,
    on_progress: Option<&'a OnProgress<'a>>,
    pub(super) stop: Option<&'a AtomicBool>,
    began: Instant,
    told: Duration,
    cells: usize,
    pub(super) reached: Option<Limit>,
    pub(super) growth: Growth,
}

impl<'a> Budget<'a> {
    pub(super) fn new(
        time: Duration,
        memory: usize,
        on_progress: Option<&'a OnProgress<'a>>,
    ) -> Self {
        let (told, cells, reached, growth) = Default::default();
        Self {
            time,
            memory,
            on_progress,
            stop: None,
            began: Instant::now(),
            told,
            cells,
            reached,
            growth,
        }
    }

    pub(super) fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    /// Counts a zone of this size, and tells whether it is time for a look.
    #[inline]
    pub(super) fn is_due(&mut self, size: usize) -> bool {
        self.cells += size * size + 16;
        self.cells >= CELLS_BETWEEN_LOOKS && std::mem::take(&mut self.cells) > 0
    }

    pub(super) fn allows(&mut self, progress: &Progress) -> bool {
        if progress.elapsed >= self.told + Duration::from_secs(1) {
            self.told = progress.elapsed;
            self.on_progress.iter().for_each(|tell| tell(progress));
        }
        if self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed)) {
            self.reached = Some(Limit::Interrupted);
        } else if progress.bytes > self.memory {
            self.reached = Some(Limit::Memory(self.memory));
        } else if progress.elapsed > self.time {
            self.reached = Some(Limit::Time(self.time));
        }
        self.reached.is_none()
    }
}
