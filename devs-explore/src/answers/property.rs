//! Statements that are true or false of one run.

use std::fmt;
use std::ops::{Not, RangeInclusive};

use devs_runtime::{Time, Value};

/// A statement about one run of a model whose outputs are `O`. `!property` is its opposite.
///
/// A view's path may have `[*]` for an index. A view is read once each date is over, and has no
/// value after the run has stopped.
#[must_use]
pub struct Property<'a, O> {
    /// What is looked for.
    pub(super) sought: Sought<'a, O>,
    pub(super) dates: RangeInclusive<Time>,
    /// Whether the statement is that it is found, or that it is not.
    pub(super) found: bool,
}

type ValuesTest<'a> = dyn Fn(&[Vec<&Value>]) -> bool + 'a;

pub(super) enum Sought<'a, O> {
    Output(Box<dyn Fn(&O) -> bool + 'a>),
    Value(String, Box<dyn Fn(&Value) -> bool + 'a>),
    Values(Vec<String>, Box<ValuesTest<'a>>),
}

impl<'a, O> Property<'a, O> {
    /// Some output `matches`.
    pub fn emits(matches: impl Fn(&O) -> bool + 'a) -> Self {
        Self::finds(Sought::Output(Box::new(matches)))
    }

    /// At some date, a view at `path` has a value that `matches`.
    pub fn ever(path: &str, matches: impl Fn(&Value) -> bool + 'a) -> Self {
        Self::finds(Sought::Value(path.to_owned(), Box::new(matches)))
    }

    /// At every date, the value of every view at `path` `matches`.
    pub fn throughout(path: &str, matches: impl Fn(&Value) -> bool + 'a) -> Self {
        !Self::ever(path, move |value| !matches(value))
    }

    /// At some date, the views at `paths` have values that together `match`. For each path it is given
    /// the value of each view there, in the order of [`views`](super::Exploration::views).
    pub fn ever_together(
        paths: impl IntoIterator<Item: Into<String>>,
        matches: impl Fn(&[Vec<&Value>]) -> bool + 'a,
    ) -> Self {
        Self::finds(Sought::Values(paths.into_iter().map(Into::into).collect(), Box::new(matches)))
    }

    fn finds(sought: Sought<'a, O>) -> Self {
        Self { sought, dates: Time::ZERO..=Time::NEVER, found: true }
    }

    /// Looks at these dates alone. An end of `NEVER` is the end of the run.
    pub fn during(self, dates: RangeInclusive<Time>) -> Self {
        Self { dates, ..self }
    }

    /// Looks at this date alone.
    pub fn at(self, date: Time) -> Self {
        self.during(date..=date)
    }
}

impl<O> Not for Property<'_, O> {
    type Output = Self;

    fn not(self) -> Self {
        Self { found: !self.found, ..self }
    }
}

impl<O> fmt::Debug for Property<'_, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Property").field("dates", &self.dates).finish_non_exhaustive()
    }
}

/// Whether `path` is one of those that `pattern`, in which an index may be `*`, stands for.
pub(super) fn is_at(path: &str, pattern: &str) -> bool {
    let marks = ['.', '[', ']'];
    let mut words = path.split(marks);
    let fits = |wanted: &str| words.next().is_some_and(|word| ["*", word].contains(&wanted.trim()));
    pattern.split(marks).all(fits) && words.next().is_none()
}

/// A question that an [`Exploration`](super::Exploration) cannot answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum QueryError {
    /// No view at this path was watched.
    UnknownView(String),
    /// The question is about this date, which is after the end of the run.
    AfterTheEnd(Time),
    /// The question is about an interval that ends before it begins.
    NoDates,
}

impl fmt::Display for QueryError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownView(path) => write!(f, "no view at `{path}` had a value in the run"),
            Self::AfterTheEnd(date) => write!(f, "date {date} is after the end of the run"),
            Self::NoDates => f.write_str("the interval ends before it begins"),
        }
    }
}

impl std::error::Error for QueryError {}
