//! Whether a property holds for every choice of input dates, for some, or for none.

use devs_runtime::{Time, Value};

use super::property::{Sought, is_at};
use super::{Exploration, Property, QueryError};
use crate::graph::{AS_GIVEN, Edge, Graph, Margins};
use crate::witness_search::WitnessSearch;
use crate::zone::{Bound, Term, overlap};

/// For which choices of input dates a [`Property`] holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// For all.
    Always,
    /// For some, and not for others.
    Sometimes {
        /// A witness for which it holds.
        holds: Vec<Time>,
        /// A witness for which it does not.
        fails: Vec<Time>,
    },
    /// For none.
    Never,
}

impl<O> Exploration<O> {
    /// Decides `property`. This works on the graph, and does not list the histories.
    ///
    /// With the quiz of [`Explorer`](crate::Explorer):
    ///
    /// ```
    /// # use devs::prelude::*;
    /// # #[atomic] #[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
    /// # struct Quiz { #[input] answer: (), #[output] point: () }
    /// # #[atomic(forkable)] impl Atomic for Quiz {
    /// #     fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
    /// #         if cx.elapsed() <= Time::secs(3) { cx.send(QuizOutput::Point) }
    /// #         Next::Keep
    /// #     }
    /// # }
    /// use devs::explore::{Explorer, Property, Verdict};
    ///
    /// let exploration = Explorer::until(Time::NEVER)
    ///     .input(Time::secs(2)..=Time::secs(5), QuizInput::Answer)
    ///     .explore(Quiz::default())?;
    /// let scores = Property::emits(|output| matches!(output, QuizOutput::Point));
    /// assert!(matches!(exploration.check(&scores)?, Verdict::Sometimes { .. }));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If it is about a view that was not watched, or about dates that were not explored.
    pub fn check(&self, property: &Property<'_, O>) -> Result<Verdict, QueryError> {
        let search = Query::new(self, property)?.search(AS_GIVEN);
        let (example, counterexample) = (search.example(), search.counterexample());
        Ok(
            match if property.found { (example, counterexample) } else { (counterexample, example) }
            {
                (Some(holds), Some(fails)) => Verdict::Sometimes { holds, fails },
                (Some(_), None) => Verdict::Always,
                (None, _) => Verdict::Never,
            },
        )
    }
}

/// A property, with its closure already applied to every output or value in the graph.
pub(super) struct Query<'a> {
    graph: &'a Graph,
    outputs: Vec<bool>,
    views: Vec<bool>,
    values: Vec<bool>,
    /// For a property of several views, the stretches in which it is met on each edge.
    together: Vec<Vec<Stretch>>,
    from: Term,
    before: Term,
}

impl<'a> Query<'a> {
    pub(super) fn new<O>(
        exploration: &'a Exploration<O>,
        property: &Property<'_, O>,
    ) -> Result<Self, QueryError> {
        let graph = &exploration.graph;
        let (first, last) = property.dates.clone().into_inner();
        let furthest = if last.is_never() { first } else { last };
        if last < first {
            return Err(QueryError::NoDates);
        } else if furthest > graph.until.min(Time::MAX) {
            return Err(QueryError::AfterTheEnd(furthest));
        }
        let (mut outputs, mut views, mut values): (Vec<_>, Vec<_>, Vec<_>) = Default::default();
        let mut together = Vec::new();
        match &property.sought {
            Sought::Values(paths, matches) => {
                let at = |pattern| {
                    (0..graph.views.len())
                        .filter(|view| is_at(&graph.views[*view], pattern))
                        .collect()
                };
                let views: Vec<Vec<_>> = paths.iter().map(|pattern| at(pattern)).collect();
                together
                    .extend(graph.edges.iter().map(|edge| stretches(graph, edge, &views, matches)));
            }
            Sought::Output(matches) => outputs.extend(exploration.outputs.iter().map(matches)),
            Sought::Value(pattern, matches) => {
                views.extend(graph.views.iter().map(|path| is_at(path, pattern)));
                if !views.contains(&true) {
                    return Err(QueryError::UnknownView(pattern.clone()));
                }
                // The closure sees the values of its own views alone.
                let mut answers = vec![None; graph.values.len()];
                let readings = graph.edges.iter().flat_map(|edge| &edge.readings);
                for value in readings.filter(|each| views[each.view]).map(|each| each.value) {
                    answers[value].get_or_insert_with(|| matches(&graph.values[value]));
                }
                values.extend(answers.into_iter().map(|answer| answer == Some(true)));
            }
        }
        let (from, before) = (Term::constant(first.ticks()), Term::constant(last.ticks()).plus(1));
        Ok(Self { graph, outputs, views, values, together, from, before })
    }

    /// The conditions under which what is sought is met on `edge`: any one is enough.
    fn conditions(&self, number: usize, edge: &Edge) -> Vec<Vec<Bound>> {
        let mut conditions = Vec::new();
        if self.outputs.get(edge.outputs.clone()).is_some_and(|matches| matches.contains(&true)) {
            conditions.push(vec![self.from.at_most(edge.now), edge.now.before(self.before)]);
        }
        for reading in &edge.readings {
            if self.views.get(reading.view) == Some(&true) && self.values[reading.value] {
                let deadlines = &self.graph.nodes[edge.to].deadlines[..];
                let ends = [deadlines, &[reading.before, self.before]].concat();
                conditions.push(overlap(&[edge.now, reading.from, self.from], &ends).collect());
            }
        }
        for (starts, ends) in self.together.get(number).into_iter().flatten() {
            let ends = [&self.graph.nodes[edge.to].deadlines[..], ends, &[self.before]].concat();
            conditions
                .push(overlap(&[&starts[..], &[edge.now, self.from]].concat(), &ends).collect());
        }
        conditions
    }

    pub(super) fn search(&self, margins: Margins<'_>) -> WitnessSearch<'a> {
        let last = Time::from_ticks(self.before.offset - 1);
        WitnessSearch::run(self.graph, margins, last, &|number, edge| self.conditions(number, edge))
    }
}

/// The dates at or after all of the first, and before all of the second.
type Stretch = (Vec<Term>, Vec<Term>);

/// Where after `edge` the values of `views` match. A view that compares its elapsed time has several
/// in turn, so each combination is tried.
fn stretches(
    graph: &Graph,
    edge: &Edge,
    views: &[Vec<usize>],
    matches: &dyn Fn(&[Vec<&Value>]) -> bool,
) -> Vec<Stretch> {
    let Some(span) = edge.span else { return Vec::new() };
    let mut ways = vec![(span, Stretch::default(), Vec::new())];
    for views in views {
        ways.iter_mut().for_each(|(.., values)| values.push(Vec::new()));
        for &view in views {
            match edge.readings_of(view) {
                [] => {}
                [only] => ways.iter_mut().for_each(|(.., values)| {
                    values
                        .last_mut()
                        .into_iter()
                        .for_each(|last| last.push(&graph.values[only.value]))
                }),
                pieces => {
                    let both =
                        ways.iter().flat_map(|way| pieces.iter().map(move |piece| (way, piece)));
                    ways = Vec::from_iter(both.filter_map(|(way, piece)| {
                        let (mut span, (mut starts, mut ends), mut values) = way.clone();
                        (span.from, span.before) =
                            (span.from.max(piece.span.from), span.before.min(piece.span.before));
                        starts.push(piece.from);
                        ends.push(piece.before);
                        values.last_mut()?.push(&graph.values[piece.value]);
                        (span.from < span.before).then_some((span, (starts, ends), values))
                    }));
                }
            }
        }
    }
    ways.into_iter().filter(|(.., values)| matches(values)).map(|(_, stretch, _)| stretch).collect()
}
