//! A simulation paced by the wall clock, with inputs from other threads.

mod clock;
mod handle;
mod pacer;

use core::fmt;
use core::time::Duration;

pub use clock::{SystemClock, WallClock};
pub use handle::Handle;
#[doc(hidden)]
pub use pacer::Pacer;
pub(crate) use pacer::Traffic;

use crate::inspect::Monitor;
use crate::{BoxError, Error, Input, Model, Output, Simulation, Time};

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
///
/// With the oven of [`Simulation`]:
///
/// ```
#[doc = include_str!("../simulation/oven.txt")]
/// use devs::real_time::RealTime;
///
/// let mut sim = Simulation::new(Oven::default());
/// let mut paced = RealTime::new(&mut sim).speed(1000.0);
/// let handle = paced.handle();
/// std::thread::spawn(move || handle.send(OvenInput::Bake(Time::secs(20))));
///
/// // This takes 20 ms. The first date is that of the input, and the second that of the output.
/// let mut dates = Vec::new();
/// paced.run_until(Time::NEVER, &mut (), |date, _| Ok(dates.push(date)))?;
/// assert_eq!(dates[1] - dates[0], Time::secs(20));
/// # Ok::<(), devs::Error>(())
/// ```
#[must_use]
pub struct RealTime<'a, M: Model, C = SystemClock> {
    simulation: &'a mut Simulation<M>,
    pacer: Pacer<Input<M>, C>,
}

impl<'a, M: Model> RealTime<'a, M> {
    /// Paces `simulation` at one unit of time each second.
    pub fn new(simulation: &'a mut Simulation<M>) -> Self {
        Self { simulation, pacer: Pacer::default() }
    }
}

impl<'a, M: Model, C: WallClock> RealTime<'a, M, C> {
    /// Runs `speed` units of time each second.
    ///
    /// # Panics
    /// Unless `speed` is finite and above zero.
    #[track_caller]
    pub fn speed(self, speed: f64) -> Self {
        Self { pacer: self.pacer.speed(speed), ..self }
    }

    /// Makes it an error to reach a date later than this. By default no lateness is.
    pub fn tolerance(self, tolerance: Duration) -> Self {
        Self { pacer: self.pacer.tolerance(tolerance), ..self }
    }

    /// Uses `clock` in place of the system's.
    pub fn clock<D: WallClock>(self, clock: D) -> RealTime<'a, M, D> {
        RealTime { simulation: self.simulation, pacer: self.pacer.clock(clock) }
    }

    /// A way for another thread to send inputs.
    #[must_use]
    pub fn handle(&self) -> Handle<Input<M>> {
        self.pacer.handle()
    }

    /// The latest that any date has been reached.
    #[must_use]
    pub fn worst_lateness(&self) -> Duration {
        self.pacer.worst_lateness
    }

    /// Runs up to and including `end`, under `monitor`, and tells `sink` of each input and output.
    ///
    /// An input gets the wall clock's date or, if that date is over, the tick after. If that is
    /// after `end`, it waits for the next call. With `NEVER`,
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
        self.pacer.run_until(self.simulation, end, monitor, |date, traffic| match traffic {
            Traffic::Input(input) => sink(date, Crossing::Input(&input)).map(|()| Some(input)),
            Traffic::Output(output) => sink(date, Crossing::Output(output)).map(|()| None),
        })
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
            .field("speed", &self.pacer.speed)
            .field("tolerance", &self.pacer.tolerance)
            .finish_non_exhaustive()
    }
}
