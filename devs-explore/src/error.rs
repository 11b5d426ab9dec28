//! Why an exploration did not finish.

use std::fmt;

use devs_runtime::view::PatternError;
use devs_runtime::{Error, Time};

use crate::{Exploration, Measurement};

/// A refused or unfinished exploration of a model whose outputs are `O`.
#[non_exhaustive]
pub enum ExploreError<O> {
    /// This input's interval is empty, or reaches `NEVER`.
    Interval(Measurement),
    /// A view's path is not well formed, or matches nothing.
    View(PatternError),
    /// The model fails for some of the input dates.
    #[non_exhaustive]
    Model {
        /// How it fails on the witness.
        error: Error,
        /// A date for each input.
        witness: Vec<Time>,
    },
    /// The work outgrew a limit.
    #[non_exhaustive]
    Limit {
        /// Which one.
        limit: Limit,
        /// The first date that was not explored to the full.
        date: Time,
        /// The complete results for the dates before it, unless it is zero or these were samples.
        partial: Option<Box<Exploration<O>>>,
    },
}

/// A limit on an exploration or a verification, with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// See [`Explorer::max_branches`](super::Explorer::max_branches).
    Branches(usize),
    /// See [`Explorer::max_steps`](super::Explorer::max_steps).
    Steps(usize),
    /// This many uncertain inputs matter at once: more than 256, or so many that the zones of the
    /// live branches would take more than 512 MiB.
    Inputs(usize),
    /// See [`Verifier::max_time`](crate::verify::Verifier::max_time).
    Time(std::time::Duration),
    /// See [`Verifier::max_memory`](crate::verify::Verifier::max_memory).
    Memory(usize),
    /// See [`Verifier::stop_on`](crate::verify::Verifier::stop_on).
    Interrupted,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Branches(most) => write!(f, "more than {most} branches are live"),
            Self::Steps(most) => write!(f, "the results hold more than {most} steps"),
            Self::Inputs(count) => write!(f, "{count} uncertain inputs matter at once"),
            Self::Interrupted => f.write_str("it was interrupted"),
            Self::Time(most) => write!(f, "it has taken more than {most:?}"),
            Self::Memory(most) => write!(f, "it holds more than {} MB", *most as f64 / 1e6),
        }
    }
}

impl<O> fmt::Display for ExploreError<O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Interval(input @ Measurement { earliest, latest, .. }) => write!(
                f,
                "`{input}` is dated from {earliest} to {latest}; an interval must be finite, and \
                 cannot end before it begins"
            ),
            Self::View(error) => error.fmt(f),
            Self::Model { error, .. } => write!(f, "for some input dates, {error}"),
            Self::Limit { limit, date, .. } => {
                let remedy = match limit {
                    Limit::Branches(_) => "narrow the intervals, or raise `max_branches`",
                    Limit::Steps(_) => "end the run sooner, or raise `max_steps`",
                    _ => "narrow the intervals, or sample",
                };
                write!(f, "the exploration stopped at date {date}, where {limit}; {remedy}")
            }
        }
    }
}

// `main` and `unwrap` print an error through `Debug`, and the sentence is what a reader needs.
impl<O> fmt::Debug for ExploreError<O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<O> std::error::Error for ExploreError<O> {}
