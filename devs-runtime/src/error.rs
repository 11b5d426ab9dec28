//! Why a run ended early.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use crate::{Time, TimeError};

/// Any error, as a model or a monitor reports it.
pub type BoxError = Box<dyn core::error::Error + Send + Sync>;

/// A failed run or a refused call, with the model and the date.
///
/// ```
/// use devs::ErrorKind;
/// use devs::prelude::*;
///
/// #[atomic]
/// #[derive(Debug)]
/// struct Pump;
///
/// #[atomic]
/// impl Atomic for Pump {
///     fn start(&mut self) -> Time { Time::secs(3) }
///
///     fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
///         cx.fail("it has run dry");
///         Time::NEVER
///     }
/// }
///
/// let error = Simulation::new(Pump).run_until(Time::NEVER).unwrap_err();
/// assert!(matches!(error.kind(), ErrorKind::Failed(_)));
/// assert_eq!(error.to_string(), "`Pump` failed at date 3: it has run dry");
/// ```
#[derive(Clone)]
pub struct Error(Arc<Details>);

struct Details {
    kind: ErrorKind,
    path: String,
    date: Time,
}

/// The cause of an [`Error`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The model panicked, with this message.
    Panicked(String),
    /// The model called [`Cx::fail`](crate::Cx::fail).
    Failed(Arc<dyn core::error::Error + Send + Sync>),
    /// The model scheduled an event beyond the last date.
    Time(TimeError),
    /// A coupling named a member that its collection does not have.
    #[non_exhaustive]
    IndexOutOfRange {
        /// The coupling, as written.
        coupling: &'static str,
        /// The index that it gave.
        index: usize,
        /// The number of members.
        len: usize,
    },
    /// The date did not end within [`Settings::max_steps_per_date`](crate::Settings).
    #[non_exhaustive]
    ZeroDelayCycle {
        /// The paths of the models that were still making transitions.
        models: Vec<String>,
        /// The number of steps taken at the date.
        steps: u64,
    },
    /// The model made a transition after it had been observed at the same date.
    #[non_exhaustive]
    Perturbed {
        /// The path of the model that observed it.
        observer: String,
    },
    /// An input or the end of a run was set at this date, which the clock has passed.
    InThePast(Time),
    /// An input was injected at the clock's date after that date was over.
    DateClosed,
    /// An input was injected at `NEVER`.
    InputAtNever,
    /// A step in two halves was asked of Classic DEVS, which has none.
    NeedsParallel,
    /// A step was to begin after this date, at which the model has an event.
    EventSkipped(Time),
    /// The call asked for something that the model does not have or cannot do.
    Refused(String),
    /// In real time, a date was reached later than the tolerance allows.
    #[non_exhaustive]
    MissedDeadline {
        /// The date.
        due: Time,
        /// By how much it was missed.
        late: core::time::Duration,
    },
    /// The model did something that cannot be done on ranks.
    Ranks(String),
    /// A monitor, or the closure that takes the outputs, gave this error.
    Monitor(Arc<dyn core::error::Error + Send + Sync>),
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, path: String, date: Time) -> Self {
        Self(Arc::new(Details { kind, path, date }))
    }

    /// The cause.
    #[must_use]
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// The path of the model at fault, as `clerks[2]`; for the top model, the name of its type.
    #[must_use]
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// Whether the call was refused and has changed nothing. After any other error the simulation is
    /// over.
    #[must_use]
    pub fn is_refusal(&self) -> bool {
        use ErrorKind::{
            DateClosed, EventSkipped, InThePast, InputAtNever, NeedsParallel, Refused,
        };
        matches!(
            self.0.kind,
            InThePast(_) | DateClosed | InputAtNever | NeedsParallel | EventSkipped(_) | Refused(_)
        )
    }

    /// The clock's date.
    #[must_use]
    pub fn date(&self) -> Time {
        self.0.date
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LISTED: usize = 12;
        let Details { kind, path, date } = &*self.0;
        match kind {
            ErrorKind::Panicked(message) => {
                write!(f, "`{path}` panicked at date {date}: {message}")
            }
            ErrorKind::Failed(cause) => write!(f, "`{path}` failed at date {date}: {cause}"),
            ErrorKind::Time(cause) => {
                write!(f, "`{path}` cannot schedule its next event at date {date}: {cause}")
            }
            ErrorKind::IndexOutOfRange { coupling, index, len } => write!(
                f,
                "in `{path}` at date {date}, the coupling `{coupling}` gives index {index}, \
                 but the collection's length is {len}"
            ),
            ErrorKind::ZeroDelayCycle { models, steps } => {
                write!(f, "date {date} has not ended after {steps} steps: a zero-delay cycle")?;
                for (count, model) in models.iter().take(LISTED).enumerate() {
                    write!(f, "{} `{model}`", if count == 0 { " runs through" } else { "," })?;
                }
                if models.len() > LISTED {
                    f.write_str(" and more")?;
                }
                f.write_str(
                    "; give it a delay or, if it does end, raise the limit `max_steps_per_date`",
                )
            }
            ErrorKind::Perturbed { observer } => write!(
                f,
                "`{path}` made a transition at date {date} after `{observer}` had observed it at \
                 that date; delay the reaction, or ask with a `#[request]`"
            ),
            ErrorKind::InThePast(asked) => {
                write!(f, "date {asked} is in the past: the clock of `{path}` reads {date}")
            }
            ErrorKind::DateClosed => write!(
                f,
                "date {date} is over, so `{path}` takes no more inputs at it; \
                 `run_before` stops at a date with its events still to come"
            ),
            ErrorKind::InputAtNever => write!(f, "an input to `{path}` cannot be dated `never`"),
            ErrorKind::NeedsParallel => {
                write!(f, "`{path}` runs as Classic DEVS, in which a step has no two halves")
            }
            ErrorKind::EventSkipped(event) => {
                write!(f, "`{path}` has an event at date {event}, so no step can begin later")
            }
            ErrorKind::MissedDeadline { due, late } => {
                write!(f, "`{path}` reached date {due} too late, by {late:?}")
            }
            ErrorKind::Ranks(cause) | ErrorKind::Refused(cause) => {
                write!(f, "in `{path}` at date {date}, {cause}")
            }
            ErrorKind::Monitor(cause) => write!(f, "the run ended at date {date}: {cause}"),
        }
    }
}

// `main` and `unwrap` print an error through `Debug`, and the sentence is what a reader needs.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl core::error::Error for Error {}
