//! A program within another one. The Python module and the FMU are built on this, and a binding of
//! your own can be.

use std::ffi::OsString;
use std::fmt;
use std::path::Path;
use std::process::ExitCode;
use std::sync::Once;
use std::sync::atomic::AtomicBool;

use devs_runtime::{DynSimulation, Input, Model, Output, Settings, Time, Value};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{self, Error};
use crate::formats::data::json::{self, NonFinite};
use crate::formats::data::literal;
use crate::runs::digest::Digest;
#[doc(hidden)]
pub use crate::runs::goal::RunGoal;
use crate::runs::panics;
use crate::runs::record::RunCaller;
pub use crate::runs::record::RunRecord;
use crate::runs::subject::Subject;
use crate::{BuildContext, Program, cli};

/// A [`Program`] without its model's type.
///
/// ```
/// use devs::lab::embed::DynProgram;
/// use devs::lab::{BuildContext, program};
/// use devs::prelude::*;
/// use devs::{Settings, Value};
///
/// #[atomic]
/// #[derive(Debug, Default, serde::Serialize, serde::Deserialize)]
/// struct Alarm { delay: Time }
///
/// #[atomic]
/// impl Atomic for Alarm {
///     fn start(&mut self) -> Time { self.delay }
/// }
///
/// let program = DynProgram::from(program!(|alarm: Alarm| alarm));
/// let set = [("delay".to_owned(), Value::Float(1.5))];
/// let simulation = program.start(&set, &BuildContext::default(), Settings::default())?;
/// assert_eq!(simulation.next_event(), Time::millis(1500));
/// # Ok::<(), devs::lab::Error>(())
/// ```
pub struct DynProgram {
    subject: Box<dyn Subject + Send>,
    about: Option<String>,
}

impl<M: Model + 'static> From<Program<M>> for DynProgram
where
    Input<M>: DeserializeOwned + Sync + 'static,
    Output<M>: Serialize,
{
    fn from(program: Program<M>) -> Self {
        Self { subject: Box::new(program.typed), about: program.about }
    }
}

impl DynProgram {
    /// See [`Program::about`].
    #[must_use]
    pub fn about(&self) -> Option<&str> {
        self.about.as_deref()
    }

    /// Each parameter with its default. The fields of an inner struct have dotted names.
    ///
    /// # Errors
    /// If their `Serialize` fails.
    pub fn parameters(&self) -> Result<Vec<(String, Value)>, Error> {
        let defaults = self.subject.defaults()?;
        Ok(defaults.list().into_iter().map(|(name, value)| (name, value.clone())).collect())
    }

    /// Builds the model and starts it. `set` changes parameters as the flag `--set` does.
    ///
    /// # Errors
    /// If a parameter is refused, or the model cannot be built.
    pub fn start(
        &self,
        set: &[(String, Value)],
        context: &BuildContext,
        settings: Settings,
    ) -> Result<DynSimulation<'_>, Error> {
        let parameters = self.subject.normalize(&self.subject.defaults()?.with(set)?)?;
        self.subject.start(&parameters, context, settings)
    }

    /// Does the command `run` with these arguments, and keeps the outputs and the views in memory.
    /// It takes no checkpoint, and does not run in real time or on ranks.
    ///
    /// When `pause` is set, `go_on` gets the date and clears it. If it gives false, the run ends
    /// there as if that were its last date.
    pub fn run(
        &self,
        arguments: impl IntoIterator<Item: Into<OsString>>,
        pause: &AtomicBool,
        go_on: &dyn Fn(Time) -> bool,
    ) -> RunRecord {
        let (caller, words) = (RunCaller::new(pause, go_on), arguments.into_iter().map(Into::into));
        let run = || cli::run_for(&caller, &*self.subject, words.collect());
        let (ran, notes) = error::keep_notes(|| panics::catch("the program", run));
        caller.finish(ran, notes)
    }

    /// As [`Program::main_with`], for a program in the dynamic `library` that some other executable
    /// has loaded. A study then knows its build by that file.
    #[must_use = "a failed command would pass for a success"]
    pub fn main_in_library(
        &self,
        library: &Path,
        arguments: impl IntoIterator<Item: Into<OsString>>,
    ) -> ExitCode {
        Digest::take_for_program(library);
        cli::main(&*self.subject, self.about(), arguments.into_iter().map(Into::into).collect())
    }
}

impl fmt::Debug for DynProgram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DynProgram").field("about", &self.about).finish_non_exhaustive()
    }
}

/// Replaces the panic hook, so that a panic is not printed, and its error has the source line.
pub fn quiet_panics() {
    static ONCE: Once = Once::new();
    ONCE.call_once(panics::quiet);
}

/// Does `work`, which calls the user's code.
///
/// # Errors
/// If it panics.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, Error> {
    panics::catch("the model", || Ok(work()))
}

/// `value` as the laboratory writes JSON, with every digit of a time.
#[must_use]
pub fn to_json(value: &Value) -> String {
    json::spelled(value, NonFinite::Words)
}

/// The value that `text` is, with every digit of a time; `None` if it is no JSON.
#[must_use]
pub fn from_json(text: &str) -> Option<Value> {
    literal::from_json(text.trim(), 0)
}
