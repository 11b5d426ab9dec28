//! A model and its parameters as a program.

use std::ffi::OsString;
use std::fmt;
use std::marker::PhantomData;
use std::process::ExitCode;

use crate::runs::model::search::Search;
use crate::runs::model::storage::{Sharing, Storing};
use crate::runs::model::{Build, ModelProbe, Typed};
use devs_runtime::{Input, Model, Output};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::cli;
use crate::error::Error;
use crate::studies::plan::Plan;
use crate::studies::{self, Optimum, Results, StudyOptions};

/// Makes a [`Program`] from a function that builds a model, with every command that the model's
/// type allows.
///
/// The function takes a parameter struct that derives `Default`, `Serialize` and `Deserialize`;
/// see [`Build`].
///
/// ```
/// use devs::prelude::*;
/// use serde::{Deserialize, Serialize};
///
/// /// Its own fields serve as the parameters.
/// #[atomic]
/// #[derive(Debug, Default, Serialize, Deserialize)]
/// struct Clock { #[output] tick: (), period: Time }
///
/// #[atomic]
/// impl Atomic for Clock {
///     fn start(&mut self) -> Time { self.period }
///     fn output(&self, out: &mut Outputs<Self>) { out.send(ClockOutput::Tick) }
///     fn internal(&mut self) -> Time { self.period }
/// }
///
/// // A real `main` is `program.main()`, which takes the arguments of the process.
/// let program = devs::lab::program!(|clock: Clock| clock).about("Ticks");
/// let folder = tempfile::tempdir()?;
/// let out = folder.path().join("ticks.csv");
/// let arguments = ["clock", "run", "--set=period=2", "--until=5", "--out", out.to_str().unwrap()];
/// assert_eq!(program.main_with(arguments), std::process::ExitCode::SUCCESS);
/// assert_eq!(std::fs::read_to_string(out)?, "time,port\n2,tick\n4,tick\n");
/// # Ok::<(), devs::BoxError>(())
/// ```
#[macro_export]
macro_rules! program {
    ($build:expr $(,)?) => {{
        #[allow(unused_imports)]
        use $crate::__copying::{Copyable as _, Uncopyable as _};
        #[allow(unused_imports)]
        use $crate::__search::{Merged as _, Sampled as _, Unmerged as _};
        #[allow(unused_imports)]
        use $crate::__storage::{Shared as _, Storable as _, Unshared as _, Unstorable as _};
        #[allow(unused_imports)]
        use $crate::__verifying::{
            OutputsTold as _, OutputsUntold as _, Unverifiable as _, Verifiable as _,
        };
        let program = $crate::__built::SerdePorts::program($crate::__built::built($build));
        let probe = program.probe();
        let program = program.copied((&&probe).copying());
        let program = program.verified((&&probe).verifying(), (&&probe).output_shape());
        program.equipped((&&&probe).search(), (&&probe).storage(), (&&probe).sharing())
    }};
}

/// A model with its parameters: a command line, and the same studies as a library.
///
/// Make one with [`program!`](crate::program!). The payloads of the top model's inputs need
/// `Deserialize`, and those of its outputs `Serialize`.
#[must_use = "nothing runs until `main` is called"]
pub struct Program<M: Model> {
    pub(crate) typed: Typed<M>,
    pub(crate) about: Option<String>,
    by_default: Vec<OsString>,
}

impl<M: Model> Program<M>
where
    Input<M>: DeserializeOwned + Sync + 'static,
    Output<M>: Serialize,
{
    /// A program with the commands that every model allows. In generic code, where
    /// [`program!`](crate::program!) can learn nothing more of the model, the two are the same.
    pub fn new<Shape>(build: impl Build<Shape, Model = M>) -> Self {
        Self::of(Typed::new(build))
    }

    pub(crate) fn of(typed: Typed<M>) -> Self {
        Self { typed, about: None, by_default: Vec::new() }
    }

    #[doc(hidden)]
    pub fn probe(&self) -> ModelProbe<M> {
        ModelProbe(PhantomData)
    }

    /// Takes on what the probe has found that the model's type allows.
    #[doc(hidden)]
    pub fn equipped(
        mut self,
        search: Option<Search<M>>,
        storage: Option<Storing<M>>,
        sharing: Option<Sharing<M>>,
    ) -> Self {
        self.typed.options =
            storage.iter().fold(self.typed.options, |all, each| (each.enable)(all));
        (self.typed.search, self.typed.storage, self.typed.sharing) = (search, storage, sharing);
        self
    }

    #[doc(hidden)]
    pub fn copied(mut self, copying: crate::__copying::Copying<M>) -> Self {
        self.typed.options = copying(self.typed.options);
        self
    }

    #[doc(hidden)]
    pub fn verified(
        mut self,
        verifying: Option<crate::__verifying::Verifying<M>>,
        outputs: devs_runtime::inspect::TypeShape,
    ) -> Self {
        (self.typed.verifying, self.typed.output_shape) = (verifying, outputs);
        self
    }

    /// Sets the text at the top of `--help`.
    pub fn about(self, text: impl Into<String>) -> Self {
        Self { about: Some(text.into()), ..self }
    }

    /// Sets the arguments to take when there are none, such as `["run"]`, in place of showing help.
    pub fn by_default(self, arguments: impl IntoIterator<Item: Into<OsString>>) -> Self {
        Self { by_default: arguments.into_iter().map(Into::into).collect(), ..self }
    }

    /// Does what the process's command line says. Return the result from `main`.
    ///
    /// This replaces the panic hook, so that a panic in the model is one message.
    #[must_use = "return this from `main`, or a failed run exits as if it had succeeded"]
    pub fn main(self) -> ExitCode {
        self.main_with(std::env::args_os())
    }

    /// As [`main`](Self::main), on other arguments. The first is the program's name.
    #[must_use = "return this from `main`, or a failed run exits as if it had succeeded"]
    pub fn main_with(self, arguments: impl IntoIterator<Item: Into<OsString>>) -> ExitCode {
        let mut words: Vec<_> = arguments.into_iter().map(Into::into).collect();
        if words.len() == 1 {
            words.extend_from_slice(&self.by_default);
        }
        cli::main(&self.typed, self.about.as_deref(), words)
    }

    /// Runs every scenario of `plan`, as the command `sweep` does. A run that fails is counted in
    /// the results, and is no error.
    ///
    /// With the clock of [`program!`](crate::program!):
    ///
    /// ```
    /// # use devs::prelude::*;
    /// # #[atomic] #[derive(Debug, Default, serde::Serialize, serde::Deserialize)]
    /// # struct Clock { #[output] tick: (), period: Time }
    /// # #[atomic] impl Atomic for Clock {
    /// #     fn start(&mut self) -> Time { self.period }
    /// #     fn output(&self, out: &mut Outputs<Self>) { out.send(ClockOutput::Tick) }
    /// #     fn internal(&mut self) -> Time { self.period }
    /// # }
    /// use devs::lab::{Plan, StudyOptions, program};
    ///
    /// let plan = Plan::default().factor("period", [1, 5]).until(Time::secs(10));
    /// let plan = plan.metric("ticks", "count(tick)");
    /// let folder = tempfile::tempdir()?;
    /// let results = program!(|clock: Clock| clock).sweep(&plan, &StudyOptions::new(folder.path()))?;
    ///
    /// let ticks = results.scenarios.iter().map(|each| each.estimate("ticks").unwrap().mean);
    /// assert_eq!(ticks.collect::<Vec<_>>(), [10.0, 2.0]);
    /// # Ok::<(), devs::BoxError>(())
    /// ```
    ///
    /// # Errors
    /// If the plan does not fit the model, or its results cannot be written.
    pub fn sweep(&self, plan: &Plan, options: &StudyOptions) -> Result<Results, Error> {
        studies::results(&self.typed, plan, options)
    }

    /// Searches the factors of `plan` for its goal, as the command `optimize` does.
    ///
    /// With the clock of [`program!`](crate::program!):
    ///
    /// ```
    /// # use devs::prelude::*;
    /// # #[atomic] #[derive(Debug, Default, serde::Serialize, serde::Deserialize)]
    /// # struct Clock { #[output] tick: (), period: Time }
    /// # #[atomic] impl Atomic for Clock {
    /// #     fn start(&mut self) -> Time { self.period }
    /// #     fn output(&self, out: &mut Outputs<Self>) { out.send(ClockOutput::Tick) }
    /// #     fn internal(&mut self) -> Time { self.period }
    /// # }
    /// use devs::lab::{Plan, StudyOptions, program};
    ///
    /// let plan = Plan::from_toml(
    ///     r#"
    ///     until = 10
    ///     replicas = 2
    ///     factors.period = [1, 2, 5]
    ///     metrics.ticks = "count(tick)"
    ///     optimize = { minimize = "ticks", subject_to = ["ticks >= 4"], budget = 20 }
    ///     "#,
    /// )?;
    /// let folder = tempfile::tempdir()?;
    /// let best = program!(|clock: Clock| clock).optimize(&plan, &StudyOptions::new(folder.path()))?;
    /// assert_eq!(best.confirmed.level("period"), Some("2"));
    /// # Ok::<(), devs::BoxError>(())
    /// ```
    ///
    /// # Errors
    /// As [`sweep`](Self::sweep); also if the plan has no goal, or no scenario gives its metric.
    pub fn optimize(&self, plan: &Plan, options: &StudyOptions) -> Result<Optimum, Error> {
        studies::optimum(&self.typed, plan, options)
    }
}

impl<M: Model> fmt::Debug for Program<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("about", &self.about).finish_non_exhaustive()
    }
}
