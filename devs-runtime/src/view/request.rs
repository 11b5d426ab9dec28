//! What to watch, and when.

use alloc::format;
use alloc::string::String;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

use super::nearest;
use super::pattern::{IndexPattern, Pattern, PatternError};
use crate::Time;
use crate::inspect::{Part, TransitionKind};

/// The `#[observe]` functions at a path, such as `clerks[*].waiting`, and when to sample them.
///
/// Triggers combine, and a view with none samples on change. A sample at a date sees the state
/// after everything at that date, and each function is sampled at most once a date.
///
/// With the oven of [`Simulation`](crate::Simulation):
///
/// ```
#[doc = include_str!("../simulation/oven.txt")]
/// let mut sim = Simulation::new(Oven::default());
/// sim.inject(Time::ZERO, OvenInput::Bake(Time::mins(20)))?;
///
/// let view = View::new("trays")?.every(Time::mins(15)).on_change();
/// let mut dates = Vec::new();
/// let mut views = Views::new([view], |sample| Ok(dates.push(sample.date)));
/// sim.watched(&mut views).run_until(Time::mins(30))?;
/// assert_eq!(dates, [0, 15, 20, 30].map(Time::mins));
/// # Ok::<(), devs::BoxError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct View {
    pub(super) owners: Pattern,
    pub(super) observation: String,
    pub(super) period: Option<Time>,
    pub(super) on_change: bool,
    pub(super) kinds: Vec<TransitionKind>,
    pub(super) at_finish: bool,
}

impl View {
    /// A view of `path`.
    ///
    /// # Errors
    /// If `path` is not well formed.
    pub fn new(path: &str) -> Result<Self, PatternError> {
        let mut owners: Pattern = path.parse()?;
        match owners.0.pop() {
            Some(last) if last.index == IndexPattern::None => {
                let (observation, kinds) = (last.name, Vec::new());
                Ok(Self {
                    owners,
                    observation,
                    period: None,
                    on_change: false,
                    kinds,
                    at_finish: false,
                })
            }
            _ => Err(PatternError(format!(
                "the path {path:?} must end with the name of an `#[observe]` function"
            ))),
        }
    }

    /// Samples at each multiple of `period`, from zero to the end of the run, both included.
    ///
    /// # Panics
    /// If `period` is zero.
    #[track_caller]
    pub fn every(self, period: Time) -> Self {
        assert!(period > Time::ZERO, "the period of the view `{self}` must be above zero");
        Self { period: Some(period), ..self }
    }

    /// Samples at the start, and after each date at which a transition of the observed atomic has
    /// left the value different from the last sample.
    pub fn on_change(self) -> Self {
        Self { on_change: true, ..self }
    }

    /// Samples after each date at which the observed atomic has made a transition of this kind.
    pub fn on(mut self, kind: TransitionKind) -> Self {
        self.kinds.push(kind);
        self
    }

    /// Samples when [`Watched::finish`](crate::Watched::finish) is called.
    pub fn at_finish(self) -> Self {
        Self { at_finish: true, ..self }
    }

    /// The models whose function is read.
    #[must_use]
    pub fn owners(&self) -> &Pattern {
        &self.owners
    }

    /// The name of the function.
    #[must_use]
    pub fn observation(&self) -> &str {
        &self.observation
    }

    /// Checks the path against a model, as a run does first.
    ///
    /// # Errors
    /// If it matches nothing; the error gives the nearest path.
    pub fn check(&self, top: Part<'_>) -> Result<(), PatternError> {
        nearest::check(top, &self.owners.0, Some(&self.observation), &self.to_string())
    }

    /// Whether it samples on change alone a function that takes `cx`. Such a value may change between
    /// transitions too, and then a mean of the samples is not that of the value.
    #[must_use]
    pub fn may_miss_changes(&self, top: Part<'_>) -> bool {
        self.period.is_none() && self.watches_changes() && self.takes_cx(top)
    }

    /// Whether the first of its functions does.
    pub(super) fn takes_cx(&self, top: Part<'_>) -> bool {
        let mut first = None;
        self.owners.visit(top, |_, owner| _ = first.get_or_insert(owner));
        let mut at = first.map(|owner| (owner, &*self.observation));
        while let Some((owner, (segment, name))) =
            at.and_then(|(owner, name)| Some((owner, owner.inner.forward(name)?)))
        {
            at = owner.child(segment).map(|child| (child, name));
        }
        let takes_cx = |(atomic, name): (Part<'_>, &str)| {
            atomic.description().functions.iter().any(|it| it.name == name && it.takes_cx)
        };
        at.is_some_and(takes_cx)
    }

    pub(super) fn watches_transitions(&self) -> bool {
        self.watches_changes() || !self.kinds.is_empty()
    }

    pub(super) fn watches_changes(&self) -> bool {
        self.on_change || (self.period.is_none() && self.kinds.is_empty() && !self.at_finish)
    }
}

impl FromStr for View {
    type Err = PatternError;

    fn from_str(path: &str) -> Result<Self, PatternError> {
        Self::new(path)
    }
}

/// The path.
impl fmt::Display for View {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dot = if self.owners.0.is_empty() { "" } else { "." };
        write!(f, "{}{dot}{}", self.owners, self.observation)
    }
}
