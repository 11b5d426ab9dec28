//! The loop that holds a simulation to the wall clock.

use alloc::sync::Arc;
use core::fmt;
use core::time::Duration;
use std::sync::Mutex;

use super::handle::{Mailbox, lock};
use super::{Handle, SystemClock, WallClock};
use crate::BoxError;
use crate::inspect::Monitor;
use crate::{Error, ErrorKind, Model, Output, Path, Simulation, Time};

/// The pace of a real-time run, and the inputs of type `I` that other threads have sent to it.
///
/// [`RealTime`](super::RealTime) joins one to a simulation. A `DynSimulation` takes it as it is.
#[must_use]
pub struct Pacer<I, C = SystemClock> {
    mailbox: Arc<Mutex<Mailbox<I>>>,
    clock: C,
    pub(super) speed: f64,
    pub(super) tolerance: Duration,
    pub(super) worst_lateness: Duration,
}

impl<I> Default for Pacer<I> {
    /// One unit of time each second.
    fn default() -> Self {
        let mailbox = Mailbox { inputs: [].into(), handles: 0, stop: false, runner: None };
        Self {
            mailbox: Arc::new(Mutex::new(mailbox)),
            clock: SystemClock::default(),
            speed: 1.0,
            tolerance: Duration::MAX,
            worst_lateness: Duration::ZERO,
        }
    }
}

/// What a paced run tells its caller of.
pub(crate) enum Traffic<I, O> {
    /// An input has its date. The caller gives it back as the model takes it.
    Input(I),
    Output(O),
}

impl<I, C: WallClock> Pacer<I, C> {
    /// See [`RealTime::speed`](super::RealTime::speed).
    #[track_caller]
    pub fn speed(self, speed: f64) -> Self {
        assert!(speed.is_finite() && speed > 0.0, "the speed {speed} is not finite and above zero");
        Self { speed, ..self }
    }

    /// See [`RealTime::tolerance`](super::RealTime::tolerance).
    pub fn tolerance(self, tolerance: Duration) -> Self {
        Self { tolerance, ..self }
    }

    /// Uses `clock` in place of the system's.
    pub fn clock<D: WallClock>(self, clock: D) -> Pacer<I, D> {
        let Self { mailbox, speed, tolerance, worst_lateness, .. } = self;
        Pacer { mailbox, clock, speed, tolerance, worst_lateness }
    }

    /// A way for another thread to send inputs.
    #[must_use]
    pub fn handle(&self) -> Handle<I> {
        Handle::new(Arc::downgrade(&self.mailbox), true)
    }

    pub(crate) fn run_until<M: Model>(
        &mut self,
        simulation: &mut Simulation<M>,
        mut end: Time,
        monitor: &mut dyn Monitor,
        mut sink: impl FnMut(Time, Traffic<I, Output<M>>) -> Result<Option<crate::Input<M>>, BoxError>,
    ) -> Result<(), Error> {
        let (origin, started) = (simulation.now(), self.clock.now());
        lock(&self.mailbox).runner = Some(std::thread::current());
        simulation.watched(monitor).run_before(origin.min(end))?;
        loop {
            let passed = self.clock.now().saturating_sub(started);
            let reached = Time::try_from_secs_f64(passed.as_secs_f64() * self.speed)
                .and_then(|span| origin.checked_add(span));
            let reached = reached.unwrap_or(Time::MAX).max(simulation.now());
            let is_over = reached == simulation.now() && simulation.clock.closed;
            let date = if is_over { reached + Time::TICK } else { reached };
            let (waiting, connected, stop) = {
                let mut mailbox = lock(&self.mailbox);
                (mailbox.inputs.len(), mailbox.handles > 0, core::mem::take(&mut mailbox.stop))
            };
            // What comes after the end stays in the mailbox, for the next call.
            for _ in (0..waiting).take_while(|_| date <= end) {
                let Some(input) = lock(&self.mailbox).inputs.pop_front() else { break };
                let input = sink(date, Traffic::Input(input));
                let refuse = |cause: BoxError| ErrorKind::Monitor(cause.into());
                let input =
                    input.map_err(|cause| simulation.error(refuse(cause), &Path::default()))?;
                input.map_or(Ok(()), |input| simulation.inject(date, input))?;
            }
            if stop {
                end = end.min(date);
            }

            let event = simulation.next_event();
            if end.is_never() && event.is_never() && !connected {
                return simulation.watched(monitor).run_until(end).map(drop);
            }
            let (now, closed) = (simulation.now(), simulation.clock.closed);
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
                return Err(simulation
                    .error(ErrorKind::MissedDeadline { due: next, late }, &Path::default()));
            }
            simulation.watched(monitor).run_until_with(next, |date, output| {
                sink(date, Traffic::Output(output)).map(drop)
            })?;
            if next == end || simulation.stopped() {
                return Ok(());
            }
        }
    }
}

impl<I, C> fmt::Debug for Pacer<I, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Pacer");
        fields
            .field("speed", &self.speed)
            .field("tolerance", &self.tolerance)
            .finish_non_exhaustive()
    }
}
