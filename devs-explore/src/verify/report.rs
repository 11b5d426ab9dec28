//! The results of a verification.

use std::fmt;
use std::ops::RangeInclusive;

use devs_runtime::{Error, Time};

use super::budget::Growth;
use super::trace::Trace;
use crate::Limit;
use crate::notation::Bounds;

/// How the events that fall on one date are ordered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// As in a plain run of Parallel DEVS.
    #[default]
    Parallel,
    /// As in a plain run of Classic DEVS, by `select`.
    Classic,
    /// Classic DEVS, with every order of the atomics that are imminent together.
    AnyOrder,
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Parallel => "Parallel DEVS",
            Self::Classic => "Classic DEVS",
            Self::AnyOrder => "Classic DEVS in any order",
        })
    }
}

/// What a [`Verifier`](super::Verifier) has found. It displays as the verdicts, and then the traces.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Verification {
    /// The mode that it covers.
    pub mode: Mode,
    /// One for each property, in the order added.
    pub conclusions: Vec<Conclusion>,
    /// One for each call of `time_between`, in that order.
    pub times_between: Vec<TimeBetween>,
    /// A run in which the model fails, or from which time can never pass.
    pub failure: Option<Failure>,
    /// The limit that ended the search, and what was growing.
    pub limit: Option<(Limit, Growth)>,
    /// Whether every state was reached. The search ends sooner once every property has a trace and
    /// something is wrong.
    pub is_complete: bool,
    /// How many states were reached in which a date can be over.
    pub states: usize,
    /// How many zones were stored, for those states and for the ones within a date.
    pub zones: usize,
}

/// The answer about one property.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conclusion {
    /// Its name.
    pub name: String,
    /// `None` if a limit or a failure has left it open.
    pub holds: Option<bool>,
    /// The run that breaks it or, for `possibly`, that bears it out.
    pub trace: Option<Trace>,
}

/// The times from one output to the next of another kind.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TimeBetween {
    /// Its name.
    pub name: String,
    /// Whether it is decided. A limit or a failure leaves it open.
    pub is_decided: bool,
    /// The least and the greatest, unless the first output never comes. The greatest is `NEVER` if
    /// there is no bound, and both are if the second output never follows.
    pub times: Option<RangeInclusive<Time>>,
    /// A run with the least.
    pub shortest: Option<Trace>,
    /// A run with the greatest, or after which the wait can go on for any time.
    pub longest: Option<Trace>,
}

/// A run that ends in an error.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// As the replay gives it. Where time can never pass, its kind is `ZeroDelayCycle`.
    pub error: Error,
    /// The run.
    pub trace: Trace,
}

impl Verification {
    /// Whether the property `name` holds; `None` if a limit or a failure has left it open.
    ///
    /// # Panics
    /// If no property has that name.
    #[must_use]
    #[track_caller]
    pub fn holds(&self, name: &str) -> Option<bool> {
        self.conclusion(name).holds
    }

    /// The run that breaks the property `name` or, for `possibly`, that bears it out.
    ///
    /// # Panics
    /// If no property has that name.
    #[must_use]
    #[track_caller]
    pub fn trace(&self, name: &str) -> Option<&Trace> {
        self.conclusion(name).trace.as_ref()
    }

    /// The least and the greatest time of the question `name`, as [`TimeBetween::times`] has them.
    ///
    /// # Panics
    /// If no call of `time_between` gave that name.
    #[must_use]
    #[track_caller]
    pub fn time_between(&self, name: &str) -> Option<RangeInclusive<Time>> {
        let timing = self.times_between.iter().find(|timing| timing.name == name);
        let Some(timing) = timing else { panic!("no `time_between` is named {name:?}") };
        timing.times.clone()
    }

    #[track_caller]
    fn conclusion(&self, name: &str) -> &Conclusion {
        let found = self.conclusions.iter().find(|conclusion| conclusion.name == name);
        let Some(conclusion) = found else { panic!("no property is named {name:?}") };
        conclusion
    }
}

impl Conclusion {
    /// The answer in a word: `holds`, `fails` or `open`.
    #[must_use]
    pub fn verdict(&self) -> impl fmt::Display {
        self.holds.map_or("open", |holds| if holds { "holds" } else { "fails" })
    }
}

impl TimeBetween {
    /// The answer in words, such as `takes [2, 9)`.
    #[must_use]
    pub fn verdict(&self) -> impl fmt::Display {
        fmt::from_fn(|f| match &self.times {
            _ if !self.is_decided => f.write_str("open"),
            None => f.write_str("never begins"),
            Some(times) if times.start().is_never() => f.write_str("never ends"),
            Some(times) => write!(f, "takes {}", Bounds(*times.start(), *times.end())),
        })
    }
}

/// `holds: one at most`.
impl fmt::Display for Conclusion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.verdict(), self.name)
    }
}

/// `takes [2, 9): delivery`.
impl fmt::Display for TimeBetween {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.verdict(), self.name)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.error.kind() {
            devs_runtime::ErrorKind::ZeroDelayCycle { models, .. } => {
                write!(
                    f,
                    "time can never pass from date {}: `{}` keep firing",
                    self.error.date(),
                    models.join("`, `")
                )
            }
            _ => write!(f, "the model can fail: {}", self.error),
        }
    }
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.failure.iter().try_for_each(|failure| writeln!(f, "{failure}"))?;
        self.conclusions.iter().try_for_each(|conclusion| writeln!(f, "{conclusion}"))?;
        self.times_between.iter().try_for_each(|timing| writeln!(f, "{timing}"))?;
        let Self { mode, states, zones, .. } = self;
        let part = if self.is_complete { "all" } else { "the first" };
        writeln!(f, "{mode}: {part} {states} states, in {zones} zones.")?;
        if let Some((limit, growth)) = &self.limit {
            writeln!(f, "The search stopped as {limit}; {growth}.")?;
        }
        let traces =
            self.conclusions.iter().filter_map(|each| Some((&*each.name, each.trace.as_ref()?)));
        let mut traces =
            self.failure.iter().map(|failure| ("the failure", &failure.trace)).chain(traces);
        traces.try_for_each(|(name, trace)| {
            write!(f, "\n{name}, by date {}:\n{trace}", trace.witness.end)
        })
    }
}

/// Why a verification was refused.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum VerifyError {
    /// The interval of the input at this position is empty, or ends beyond 2⁶¹ ticks.
    Interval(usize),
    /// Two questions have this name.
    DuplicateName(String),
    /// An atomic has a delay, or a limit on its elapsed time, beyond 2⁶¹ ticks.
    #[non_exhaustive]
    TooLong {
        /// Its path.
        path: String,
        /// The delay or the limit.
        time: Time,
    },
}

impl fmt::Display for VerifyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let longest = Time::from_ticks(super::matrix::LONGEST);
        match self {
            Self::Interval(input) => write!(
                f,
                "the dates of input {} end before they begin, or after {longest}",
                input + 1
            ),
            Self::DuplicateName(name) => write!(f, "two questions are named `{name}`"),
            Self::TooLong { path, time } => write!(
                f,
                "`{path}` uses the time {time}, and the verifier takes none beyond {longest}; for no end, use `Time::NEVER`"
            ),
        }
    }
}

// `main` and `unwrap` print an error through `Debug`, and the sentence is what a reader needs.
impl fmt::Debug for VerifyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for VerifyError {}
