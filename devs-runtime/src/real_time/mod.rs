//! A simulation paced by the wall clock, with inputs from other threads.

mod clock;
mod handle;

use std::fmt;
use std::sync::{Arc, Mutex};
use std::time::Duration;

pub use clock::{SystemClock, WallClock};
pub use handle::Handle;
use handle::{Mailbox, lock};

use crate::inspect::Monitor;
use crate::{BoxError, Error, ErrorKind, Input, Model, Output, Path, Simulation, Time};

/// What crosses the top model's ports in a real-time run.
pub enum Crossing<'a, M: Model> {
    /// An input has been given this date. Injecting the same inputs at the same dates replays the run.
    Input(&'a Input<M>),
    /// An output.
    Output(Output<M>),
}

/// Runs each date of a simulation when the wall clock reaches it.
///
/// Every deadline is counted from the start of the call, so delays never add up. A date that is
/// reached late runs at once and keeps its date, unless that is later than the
/// [`tolerance`](Self::tolerance). The thread sleeps between dates.
#[must_use]
pub struct RealTime<'a, M: Model, C = SystemClock> {
    simulation: &'a mut Simulation<M>,
    mailbox: Arc<Mutex<Mailbox<Input<M>>>>,
    clock: C,
    speed: f64,
    tolerance: Duration,
    worst_lateness: Duration,
}

impl<'a, M: Model> RealTime<'a, M> {
    /// Paces `simulation` at one unit of time each second.
    pub fn new(simulation: &'a mut Simulation<M>) -> Self {
        let mailbox = Arc::new(Mutex::new(Mailbox {
            inputs: [].into(),
            handles: 0,
            stop: false,
            runner: None,
        }));
        Self {
            simulation,
            mailbox,
            clock: SystemClock::default(),
            speed: 1.0,
            tolerance: Duration::MAX,
            worst_lateness: Duration::ZERO,
        }
    }
}

impl<'a, M: Model, C: WallClock> RealTime<'a, M, C> {
    /// Runs `speed` units of time each second.
    ///
    /// # Panics
    /// Unless `speed` is finite and above zero.
    #[track_caller]
    pub fn speed(self, speed: f64) -> Self {
        assert!(speed.is_finite() && speed > 0.0, "the speed {speed} is not finite and above zero");
        Self { speed, ..self }
    }

    /// Makes it an error to reach a date later than this. By default no lateness is.
    pub fn tolerance(self, tolerance: Duration) -> Self {
        Self { tolerance, ..self }
    }

    /// Uses `clock` in place of the system's.
    pub fn clock<D: WallClock>(self, clock: D) -> RealTime<'a, M, D> {
        let Self { simulation, mailbox, speed, tolerance, worst_lateness, .. } = self;
        RealTime { simulation, mailbox, clock, speed, tolerance, worst_lateness }
    }

    /// A way for another thread to send inputs.
    #[must_use]
    pub fn handle(&self) -> Handle<Input<M>> {
        Handle::new(Arc::downgrade(&self.mailbox), true)
    }

    /// The latest that any date has been reached.
    #[must_use]
    pub fn worst_lateness(&self) -> Duration {
        self.worst_lateness
    }

    /// Runs up to and including `end`, under `monitor`, and tells `sink` of each input and output.
    ///
    /// An input gets the wall clock's date or, if that date is over, the tick after. With `NEVER`,
    /// the run ends when nothing is scheduled and no [`Handle`] is left.
    ///
    /// # Errors
    /// As [`Simulation::run_until`]; also if `sink` fails, or a date is later than the tolerance.
    pub fn run_until(
        &mut self,
        end: Time,
        monitor: &mut dyn Monitor,
        mut sink: impl FnMut(Time, Crossing<'_, M>) -> Result<(), BoxError>,
    ) -> Result<(), Error> {
        let (origin, started, mut end) = (self.simulation.now(), self.clock.now(), end);
        lock(&self.mailbox).runner = Some(std::thread::current());
        self.simulation.watched(monitor).run_before(origin.min(end))?;
        loop {
            let (inputs, connected, stop) = {
                let mut mailbox = lock(&self.mailbox);
                (
                    std::mem::take(&mut mailbox.inputs),
                    mailbox.handles > 0,
                    std::mem::take(&mut mailbox.stop),
                )
            };
            let passed = self.clock.now().saturating_sub(started);
            let reached = Time::try_from_secs_f64(passed.as_secs_f64() * self.speed)
                .and_then(|span| origin.checked_add(span));
            let reached = reached.unwrap_or(Time::MAX).max(self.simulation.now());
            let date = if reached == self.simulation.now() && self.simulation.clock.closed {
                reached + Time::TICK
            } else {
                reached
            };
            for input in inputs.into_iter().filter(|_| date <= end) {
                sink(date, Crossing::Input(&input))
                    .map_err(|cause| self.error(ErrorKind::Monitor(cause.into())))?;
                self.simulation.inject(date, input)?;
            }
            if stop {
                end = end.min(date);
            }

            let event = self.simulation.next_event();
            if end.is_never() && event.is_never() && !connected {
                return self.simulation.watched(monitor).run_until(end).map(drop);
            }
            let (now, closed) = (self.simulation.now(), self.simulation.clock.closed);
            let wake = Some(monitor.wake()).filter(|&wake| wake > now || (wake == now && !closed));
            let next = event.min(wake.unwrap_or(Time::NEVER)).min(end);
            let deadline =
                Duration::try_from_secs_f64((next - origin).as_secs_f64() / self.speed).ok();
            if deadline.is_none_or(|deadline| passed < deadline) && next > reached {
                self.clock.wait(deadline.and_then(|deadline| started.checked_add(deadline)));
                continue;
            }
            let late = passed.saturating_sub(deadline.unwrap_or(passed));
            self.worst_lateness = self.worst_lateness.max(late);
            if late > self.tolerance {
                return Err(self.error(ErrorKind::MissedDeadline { due: next, late }));
            }
            self.simulation
                .watched(monitor)
                .run_until_with(next, |date, output| sink(date, Crossing::Output(output)))?;
            if next == end || self.simulation.stopped() {
                return Ok(());
            }
        }
    }

    fn error(&self, kind: ErrorKind) -> Error {
        self.simulation.error(kind, &Path::default())
    }
}

impl<M: Model> fmt::Debug for Crossing<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(input) => f.debug_tuple("Input").field(input).finish(),
            Self::Output(output) => f.debug_tuple("Output").field(output).finish(),
        }
    }
}

impl<M: Model, C> fmt::Debug for RealTime<'_, M, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RealTime")
            .field("speed", &self.speed)
            .field("tolerance", &self.tolerance)
            .finish_non_exhaustive()
    }
}
