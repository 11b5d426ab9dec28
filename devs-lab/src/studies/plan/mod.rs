//! Experiment plans: what to vary, how often to run, and what to measure.

mod aims;
mod baseline;
mod design;
mod factor;
mod keys;
mod levels;
mod rows;
mod style;
mod toml;

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::Duration;

use devs_runtime::{Time, Value};

pub(crate) use aims::{Goal, Precision};
pub(crate) use baseline::Baseline;
pub(crate) use design::{Design, PlannedScenario};
pub(crate) use factor::{Factor, Role, parameter_name};
pub(crate) use style::{MetricStyle, Target};

use crate::error::{Error, Notes, Result};
use crate::formats::data::TimeUnit;
use crate::formats::input::{InputOptions, Lines};
use crate::formats::output::extension;

/// An experiment: factors, replicas and metrics.
///
/// A plan is read from a file, built in code, or both. Its names are checked against the model
/// when [`Program::sweep`](crate::Program::sweep) takes it, before anything runs.
///
/// ```
/// # use devs::lab::Plan;
/// # use devs::Time;
/// let plan = Plan::default()
///     .factor("load", [0.5, 0.7, 0.9])
///     .until(Time::secs(10_000))
///     .replicas(20)
///     .metric("line", "mean(station.waiting)");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub(crate) until: Option<Time>,
    pub(crate) warmup: Time,
    pub(crate) replicas: Option<u32>,
    pub(crate) seed: Option<u64>,
    pub(crate) classic: bool,
    pub(crate) max_steps_per_date: Option<u64>,
    /// The most wall-clock time for one run.
    pub(crate) timeout: Option<Duration>,
    /// Whether the command line makes the runs in other processes.
    pub(crate) isolate: bool,
    pub(crate) input: Option<PathBuf>,
    pub(crate) input_options: InputOptions,
    pub(crate) confidence: Option<f64>,
    pub(crate) metrics: Vec<Entry<String>>,
    pub(crate) views: Vec<Entry<()>>,
    pub(crate) every: Option<Time>,
    /// The ports whose messages are kept.
    pub(crate) outputs: Vec<Entry<()>>,
    pub(crate) precision: Vec<Entry<Precision>>,
    /// Its name is the objective.
    pub(crate) goal: Option<Entry<Goal>>,
    pub(crate) constraints: Vec<Entry<()>>,
    baseline: Vec<Entry<Value>>,
    pub(crate) title: Option<String>,
    /// What one unit of the model's time stands for.
    pub(crate) time_unit: Option<TimeUnit>,
    /// By the names of metrics.
    pub(crate) styles: Vec<Entry<MetricStyle>>,
    /// What the plan's own paths are relative to.
    pub(crate) folder: PathBuf,
    pub(crate) fixed: Vec<Entry<String>>,
    factors: Vec<Entry<levels::WrittenLevels>>,
    combination: Combination,
    /// A table with one scenario a row. Only the model's names can tell its header from a title.
    pub(crate) rows: Option<PathBuf>,
}

/// Something that a plan names, and where it does.
#[derive(Clone, Debug)]
pub(crate) struct Entry<T> {
    pub(crate) name: String,
    pub(crate) value: T,
    pub(crate) place: String,
}

impl<T> Entry<T> {
    pub(crate) fn unplaced(name: &str, value: T) -> Self {
        Self { name: name.to_owned(), value, place: String::new() }
    }

    pub(crate) fn blame(&self, error: Error) -> Error {
        if self.place.is_empty() { error } else { error.at(&self.place) }
    }

    pub(crate) fn refuse(&self, cause: impl Display) -> Error {
        self.blame(Error::input(cause))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Combination {
    #[default]
    Product,
    Zip,
    LatinHypercube(u32),
    /// An optimiser picks the scenarios, because there are more than its budget can try.
    Search,
}

impl Plan {
    /// Reads a file: a table of scenarios if its name ends in `.csv`, `.tsv`, `.xlsx` or `.ods`,
    /// and else TOML.
    ///
    /// # Errors
    /// If the file cannot be read, or has a key or a value that a plan cannot have.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        if matches!(
            extension(path).as_str(),
            "csv" | "tsv" | "tab" | "txt" | "xlsx" | "xlsm" | "xls" | "ods"
        ) {
            return Ok(Self { rows: Some(path.to_owned()), folder, ..Self::default() });
        }
        toml::read(Lines::open(path)?, folder)
    }

    /// Reads the text of a TOML plan. Its paths are relative to the working directory.
    ///
    /// # Errors
    /// If it has a key or a value that a plan cannot have.
    pub fn from_toml(text: &str) -> Result<Self> {
        let source = std::io::Cursor::new(text.to_owned());
        toml::read(Lines::new("the plan".into(), source, Notes::default())?, PathBuf::new())
    }

    /// Varies a parameter, or `until`, over levels written as `--set` takes them.
    #[must_use]
    pub fn factor(mut self, name: &str, levels: impl IntoIterator<Item: Display>) -> Self {
        let levels = levels.into_iter().map(|level| level.to_string()).collect();
        self.factors.retain(|factor| factor.name != name);
        self.factors.push(Entry::unplaced(name, levels::WrittenLevels::List(levels)));
        self
    }

    /// Gives a parameter one value in every run.
    #[must_use]
    pub fn set(mut self, name: &str, value: impl Display) -> Self {
        self.fixed.push(Entry::unplaced(name, value.to_string()));
        self
    }

    /// Measures each run by a formula such as `mean(clerk.waiting)` or `count(depart)`.
    #[must_use]
    pub fn metric(mut self, name: &str, formula: &str) -> Self {
        self.metrics.retain(|metric| metric.name != name);
        self.metrics.push(Entry::unplaced(name, formula.to_owned()));
        self
    }

    /// Compares each scenario with the one that has this level of the factor, and its own others.
    /// [`Scenario::difference`](crate::Scenario::difference) then has the result.
    #[must_use]
    pub fn baseline(mut self, factor: &str, level: impl Display) -> Self {
        self.baseline.retain(|entry| entry.name != factor);
        self.baseline.push(Entry::unplaced(factor, Value::Text(level.to_string())));
        self
    }

    /// Ends each run at this date, instead of when nothing is scheduled.
    #[must_use]
    pub fn until(self, until: Time) -> Self {
        Self { until: Some(until), ..self }
    }

    /// Leaves what comes before this date out of the metrics.
    #[must_use]
    pub fn warmup(self, warmup: Time) -> Self {
        Self { warmup, ..self }
    }

    /// Runs each scenario this many times, on different seeds.
    #[must_use]
    pub fn replicas(self, replicas: u32) -> Self {
        Self { replicas: Some(replicas), ..self }
    }

    /// Sets the seed from which those of the replicas come.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Feeds each run the events of this file.
    #[must_use]
    pub fn input(self, path: impl Into<PathBuf>) -> Self {
        Self { input: Some(path.into()), ..self }
    }

    /// Says what the input file means.
    #[must_use]
    pub fn input_options(self, options: &InputOptions) -> Self {
        Self { input_options: options.or(&self.input_options), ..self }
    }

    /// Counts a run as failed, and goes on to the next, once it has taken this much wall-clock time.
    ///
    /// [`Program::sweep`](crate::Program::sweep) looks at the clock between two dates of a run. Only
    /// the command line can end a transition that never returns.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Runs as Classic DEVS.
    #[must_use]
    pub fn classic(self) -> Self {
        Self { classic: true, ..self }
    }

    pub(crate) fn confidence(&self) -> f64 {
        self.confidence.unwrap_or(0.95)
    }

    /// A sweep passes over a plan's `[optimize]`, so one file serves both.
    pub(crate) fn for_sweep(self) -> Result<Self> {
        Ok(Self { goal: None, constraints: Vec::new(), ..self })
    }

    /// An optimisation passes over a plan's `baseline`.
    pub(crate) fn for_optimize(mut self) -> Result<Self> {
        let Some(goal) = &self.goal else {
            let cause =
                "the plan needs a table [optimize], with `minimize` or `maximize`, and `budget`";
            return Err(Error::input(cause));
        };
        if let Some(precision) = self.precision.first() {
            return Err(precision.refuse("an optimisation has a budget, and so no [precision]"));
        }
        if let Some(constraint) = self.constraints.first()
            && *self.replicas.get_or_insert(aims::FIRST_REPLICAS) < 2
        {
            return Err(constraint.refuse("to judge a constraint, `replicas` must be at least 2"));
        }
        let replicas = self.replicas.unwrap_or(1);
        let least = u64::from(goal.value.confirming(replicas)) + u64::from(replicas);
        if goal.value.budget < least {
            return Err(goal.refuse(format_args!(
                "to try one scenario and confirm it, the budget must be at least {least} runs"
            )));
        }
        if self.factors.is_empty() && self.rows.is_none() {
            return Err(goal.refuse("there are no [factors] to optimise over"));
        }
        Ok(Self { baseline: Vec::new(), ..self })
    }
}
