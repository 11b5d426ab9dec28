//! The hook through which views and traces follow a run.

use core::fmt::{self, Debug};

use super::Part;
#[cfg(feature = "std")]
use super::hooks::Lull;
use crate::{BoxError, Path, Time};

/// Follows a run from outside, and cannot change it. See
/// [`Simulation::watched`](crate::Simulation::watched).
///
/// An error from any method ends the run. With `std`, a pair, an `Option` or a `Vec` of monitors is
/// a monitor.
///
/// With the oven of [`Simulation`](crate::Simulation):
///
/// ```
#[doc = include_str!("../simulation/oven.txt")]
/// use devs::inspect::{Event, EventKind, Monitor};
///
/// struct Transitions(usize);
///
/// impl Monitor for Transitions {
///     fn event(&mut self, event: &Event<'_>) -> Result<(), devs::BoxError> {
///         self.0 += usize::from(matches!(event.kind, EventKind::Transition(_)));
///         Ok(())
///     }
/// }
///
/// let (mut sim, mut count) = (Simulation::new(Oven::default()), Transitions(0));
/// sim.inject(Time::ZERO, OvenInput::Bake(Time::mins(20)))?;
/// sim.watched(&mut count).run_until(Time::NEVER)?;
/// assert_eq!(count.0, 2);
/// # Ok::<(), devs::Error>(())
/// ```
pub trait Monitor {
    /// Whether [`event`](Self::event) is wanted. A run that nobody follows is the faster.
    fn follows(&self) -> bool {
        true
    }

    /// Whether `message` is wanted. It slows a run less than [`follows`](Self::follows) does.
    fn follows_messages(&self) -> bool {
        false
    }

    /// The atomic or coupled model at `sender`, which is not the top model, has an output.
    ///
    /// # Errors
    /// As the monitor sees fit.
    #[cfg(feature = "serde")]
    fn message(
        &mut self,
        _now: Time,
        _sender: &Path,
        _message: crate::DynMessage<'_>,
    ) -> Result<(), BoxError> {
        Ok(())
    }

    /// A call that runs the simulation begins, with the clock at `now`.
    ///
    /// # Errors
    /// As the monitor sees fit.
    fn begin(&mut self, _now: Time, _top: Part<'_>) -> Result<(), BoxError> {
        Ok(())
    }

    /// Something has happened to an atomic.
    ///
    /// # Errors
    /// As the monitor sees fit.
    fn event(&mut self, _event: &Event<'_>) -> Result<(), BoxError> {
        Ok(())
    }

    /// An atomic is asked by another model, or has answered. It is called where the monitor
    /// [`follows`](Self::follows), with an [`EventKind::Question`] and then an [`EventKind::Answer`].
    ///
    /// # Errors
    /// As the monitor sees fit.
    fn asked(&mut self, _event: &Event<'_>) -> Result<(), BoxError> {
        Ok(())
    }

    /// The next date at which [`settled`](Self::settled) is wanted, whether anything happens then
    /// or not. This alone never keeps a run going to `NEVER`.
    fn wake(&self) -> Time {
        Time::NEVER
    }

    /// The date `now` is over. It is called for each date of [`wake`](Self::wake), for each at which
    /// something has changed that a view watches and, if the monitor follows, for each of an event. It may be called for other dates, and again for the same one
    /// when a run goes on.
    ///
    /// # Errors
    /// As the monitor sees fit.
    fn settled(&mut self, _now: Time, _top: Part<'_>) -> Result<(), BoxError> {
        Ok(())
    }

    /// A short way through the dates of [`wake`](Self::wake) in a lull. It may settle any number of the
    /// first, and gives the `wake` that is left.
    ///
    /// # Errors
    /// As the monitor sees fit.
    #[doc(hidden)]
    #[cfg(feature = "std")]
    fn settle_lull(&mut self, _lull: Lull<'_>, _top: Part<'_>) -> Result<Time, BoxError> {
        Ok(self.wake())
    }

    /// The caller has declared the run finished, with [`Watched::finish`](crate::Watched::finish).
    ///
    /// # Errors
    /// As the monitor sees fit.
    fn finish(&mut self, _now: Time, _top: Part<'_>) -> Result<(), BoxError> {
        Ok(())
    }
}

/// A message or a transition of one atomic.
///
/// In a step, all outputs come first. Then, for each atomic in turn, come its inputs and its
/// transitions.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Event<'a> {
    /// The date.
    pub date: Time,
    /// The atomic's path.
    pub path: &'a Path,
    /// The atomic; for a transition, as it is afterwards.
    pub part: Part<'a>,
    /// What happened.
    pub kind: EventKind<'a>,
}

/// One line: the date, the path, the kind, then the message or the state and its next date. If
/// that is for `cx.send` or a timer, the date of the internal event follows.
impl fmt::Display for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:<8} {:<16} ", self.date, self.path.to_string_or(self.part.name()))?;
        match self.kind {
            EventKind::Output(port, payload) => return write!(f, "output    {port}: {payload:?}"),
            EventKind::Input(port, payload) => return write!(f, "input     {port}: {payload:?}"),
            EventKind::Question(name, value) => return write!(f, "asked     {name}: {value:?}"),
            EventKind::Answer(name, value) => return write!(f, "answer    {name}: {value:?}"),
            EventKind::Timer(timer) => return write!(f, "due       {timer:?}"),
            EventKind::Removed => return write!(f, "removed   {:?}", self.part),
            EventKind::Transition(kind) => write!(f, "{kind:<9}")?,
            EventKind::Started => f.write_str("start    ")?,
            EventKind::Added => f.write_str("added    ")?,
        }
        let (next, internal) = (self.part.next_event(), self.part.internal_event());
        write!(f, " {:?}, next {next}", self.part)?;
        if internal != next && !internal.is_never() {
            write!(f, ", internal {internal}")?;
        }
        Ok(())
    }
}

/// What an [`Event`] is.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum EventKind<'a> {
    /// The atomic sent a payload from a port.
    Output(&'static str, &'a dyn Debug),
    /// The atomic is about to take a payload from a port.
    Input(&'static str, &'a dyn Debug),
    /// The atomic is about to take a timer.
    Timer(&'a dyn Debug),
    /// The atomic has made a transition.
    Transition(TransitionKind),
    /// The atomic is there as a trace begins. Only a `Tracer` reports this.
    Started,
    /// The atomic has been created during the run, and has started.
    Added,
    /// The atomic is about to be removed.
    Removed,
    /// The atomic's request or observation of this name is given a question. See [`Monitor::asked`].
    Question(&'static str, &'a dyn Debug),
    /// It has returned this answer.
    Answer(&'static str, &'a dyn Debug),
}

/// The method that made a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TransitionKind {
    /// δint.
    Internal,
    /// δext.
    External,
    /// δcon.
    Confluent,
    /// A timer came due.
    Timer,
}

impl fmt::Display for TransitionKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Internal => "internal",
            Self::External => "external",
            Self::Confluent => "confluent",
            Self::Timer => "timer",
        })
    }
}

impl Monitor for () {
    fn follows(&self) -> bool {
        false
    }
}
