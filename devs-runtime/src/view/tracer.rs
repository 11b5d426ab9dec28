//! Every transition and message, filtered by path and by date.

use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt;
use core::ops::{Bound, RangeBounds};

use super::nearest;
use super::pattern::Pattern;
use crate::inspect::{Event, EventKind, Monitor, Part};
use crate::{BoxError, Path, Time};

/// A monitor that gives events to a closure. An [`Event`] displays as one line.
///
/// It begins with an [`EventKind::Started`] for each atomic.
///
/// With the oven of [`Simulation`](crate::Simulation):
///
/// ```
#[doc = include_str!("../simulation/oven.txt")]
/// let mut sim = Simulation::new(Oven::default());
/// sim.inject(Time::ZERO, OvenInput::Bake(Time::mins(20)))?;
///
/// let mut lines = Vec::new();
/// let mut tracer = devs::view::Tracer::new(|event| Ok(lines.push(event.to_string())));
/// sim.watched(&mut tracer).run_until(Time::NEVER)?;
/// assert_eq!(lines[3], "1200     Oven             output    done: 1");
/// # Ok::<(), devs::Error>(())
/// ```
pub struct Tracer<F> {
    sink: F,
    paths: Vec<Pattern>,
    dates: (Bound<Time>, Bound<Time>),
    requests: bool,
    begun: bool,
}

impl<F: FnMut(&Event<'_>) -> Result<(), BoxError>> Tracer<F> {
    /// Gives every event to `sink`, whose error ends the run.
    pub fn new(sink: F) -> Self {
        let dates = (Bound::Unbounded, Bound::Unbounded);
        Self { sink, paths: Vec::new(), dates, requests: false, begun: false }
    }

    /// Also gives each request and observation of one model by another, at the atomic that is asked.
    #[must_use]
    pub fn requests(self) -> Self {
        Self { requests: true, ..self }
    }

    /// Keeps only the atomics at or below `path`, and those of other calls. A path that matches
    /// nothing is an error before the run.
    #[must_use]
    pub fn path(mut self, path: Pattern) -> Self {
        self.paths.push(path);
        self
    }

    /// Keeps only the events within `dates`.
    #[must_use]
    pub fn dates(self, dates: impl RangeBounds<Time>) -> Self {
        Self { dates: (dates.start_bound().cloned(), dates.end_bound().cloned()), ..self }
    }

    fn admits(&self, date: Time, path: &Path) -> bool {
        self.dates.contains(&date)
            && (self.paths.is_empty() || self.paths.iter().any(|each| each.covers(path)))
    }
}

impl<F: FnMut(&Event<'_>) -> Result<(), BoxError>> Monitor for Tracer<F> {
    fn begin(&mut self, date: Time, top: Part<'_>) -> Result<(), BoxError> {
        if self.begun {
            return Ok(());
        }
        self.paths
            .iter()
            .try_for_each(|path| nearest::check(top, &path.0, None, &path.to_string()))?;
        self.begun = true;
        let mut result = Ok(());
        top.walk(|path, part| {
            if result.is_ok() && part.state().is_some() {
                result = self.event(&Event { date, path, part, kind: EventKind::Started });
            }
        });
        result
    }

    fn event(&mut self, event: &Event<'_>) -> Result<(), BoxError> {
        if self.admits(event.date, event.path) { (self.sink)(event) } else { Ok(()) }
    }

    fn asked(&mut self, event: &Event<'_>) -> Result<(), BoxError> {
        if self.requests { self.event(event) } else { Ok(()) }
    }
}

impl<F> fmt::Debug for Tracer<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tracer")
            .field("paths", &self.paths)
            .field("dates", &self.dates)
            .finish_non_exhaustive()
    }
}
