//! The results of an exploration, and the questions that they answer.

mod ambiguity;
mod bands;
mod blame;
mod condition;
mod count;
mod history;
mod property;
mod sequence;
mod verdict;

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use devs_runtime::Time;

pub use ambiguity::Ambiguity;
pub use bands::Band;
pub use blame::{Blame, Remedy};
pub use condition::{Condition, Constraint};
pub use count::Count;
pub use history::{Date, Event, EventKind, Histories, History};
pub use property::{Property, QueryError};
pub use sequence::Sequence;
pub use verdict::Verdict;

use super::Measurement;
use super::graph::Graph;

/// The histories of a model whose outputs are `O`, as a graph.
///
/// A *witness*, wherever one is given, has a date for each input, in the order added. Inject the
/// inputs at those dates and in that order, and a plain simulation does what the witness shows.
pub struct Exploration<O> {
    graph: Graph,
    outputs: Vec<O>,
    method: Method,
    peak_branches: usize,
    count: OnceLock<Count>,
}

/// How an [`Exploration`] was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Every history; branches with the same future were merged.
    Merged,
    /// Every history, each on a branch of its own, because the states could not be compared.
    Unmerged,
    /// Only some runs. Whatever is "certain", "always" or "never" is so in those runs alone.
    Sampled,
}

impl<O> Exploration<O> {
    pub(super) fn new(graph: Graph, outputs: Vec<O>, method: Method, peak_branches: usize) -> Self {
        Self { graph, outputs, method, peak_branches, count: OnceLock::new() }
    }

    /// How it was made.
    #[must_use]
    pub fn method(&self) -> Method {
        self.method
    }

    /// Whether every choice of input dates is covered.
    #[must_use]
    pub fn is_exhaustive(&self) -> bool {
        self.method != Method::Sampled
    }

    /// The last date that is covered.
    #[must_use]
    pub fn until(&self) -> Time {
        self.graph.until
    }

    /// The inputs, in the order added.
    #[must_use]
    pub fn measurements(&self) -> &[Measurement] {
        &self.graph.measurements
    }

    /// The path of each function that the views matched, as `clerks[2].waiting`.
    #[must_use]
    pub fn views(&self) -> &[String] {
        &self.graph.views
    }

    /// The first date at which scheduled events, or inputs that differ, can fall together.
    ///
    /// They are taken in the one order that a plain run has, so a verdict may rest on that order.
    /// [`Verifier`](crate::verify::Verifier) can try the others.
    #[must_use]
    pub fn first_tie(&self) -> Option<Time> {
        self.graph.first_tie
    }

    /// Whether some equal inputs were taken to come in the order added. That is done where twelve or
    /// more in a row overlap. It changes no band and no verdict, but histories that differ only in
    /// which of them is which count as one.
    #[must_use]
    pub fn orders_equal_inputs(&self) -> bool {
        self.graph.follows_its_equal.contains(&true)
    }

    /// The size of the graph: each step is one date of one branch.
    #[must_use]
    pub fn steps(&self) -> usize {
        self.graph.edges.len()
    }

    /// The most branches that were live at once.
    #[must_use]
    pub fn peak_branches(&self) -> usize {
        self.peak_branches
    }

    /// The output of every step, with the dates at which that step can come.
    pub fn outputs(&self) -> impl Iterator<Item = (RangeInclusive<Time>, &O)> {
        self.graph.edges.iter().flat_map(|edge| {
            let outputs = self.outputs[edge.outputs.clone()].iter();
            outputs.map(|output| (edge.earliest..=edge.latest, output))
        })
    }

    /// The earliest and the latest date of an output that `matches`, if there can be one.
    pub fn dates_of(&self, mut matches: impl FnMut(&O) -> bool) -> Option<RangeInclusive<Time>> {
        let dates = self.outputs().filter(|(_, output)| matches(output)).map(|(dates, _)| dates);
        dates.reduce(|all, one| *all.start().min(one.start())..=*all.end().max(one.end()))
    }

    /// The same results, with each output converted.
    ///
    /// # Errors
    /// The first that `convert` gives.
    pub fn try_map_outputs<T, E>(
        self,
        convert: impl FnMut(O) -> Result<T, E>,
    ) -> Result<Exploration<T>, E> {
        let outputs = self.outputs.into_iter().map(convert).collect::<Result<_, E>>()?;
        Ok(Exploration::new(self.graph, outputs, self.method, self.peak_branches))
    }
}

impl<O> fmt::Debug for Exploration<O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Exploration")
            .field("method", &self.method)
            .field("until", &self.until())
            .field("steps", &self.steps())
            .finish_non_exhaustive()
    }
}
