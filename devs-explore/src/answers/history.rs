//! One path through the graph at a time.

use std::fmt;
use std::ops::Range;

use devs_runtime::check::Interval;
use devs_runtime::{Time, Value};

use super::condition::simplify;
use super::{Condition, Exploration};
use crate::Measurement;
use crate::graph::{AS_GIVEN, Edge, Graph, ROOT};
use crate::witness::WitnessDates;
use crate::zone::{Bound, Term, Zone, overlap};

/// The input dates for which the same things happen in the same order, ties included.
#[derive(Debug)]
#[non_exhaustive]
pub struct History<'a, O> {
    /// Which input dates those are.
    pub condition: Condition<'a>,
    /// One choice of them.
    pub witness: Vec<Time>,
    /// What happens. At one date: the inputs, the outputs, and then how the model is left.
    pub events: Vec<Event<'a, O>>,
}

/// Something that happens in a [`History`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Event<'a, O> {
    /// When.
    pub date: Date<'a>,
    /// What.
    pub kind: EventKind<'a, O>,
}

/// What an [`Event`] is.
#[derive(Debug)]
#[non_exhaustive]
pub enum EventKind<'a, O> {
    /// An input arrives.
    Input(&'a Measurement),
    /// The model gives an output.
    Output(&'a O),
    /// The view at this path takes a value. One that compares the elapsed time also changes between
    /// the other events; such a change is listed if any of the history's input dates leave time for it.
    View(&'a str, &'a Value),
    /// The model's `Debug` text changes, if states are kept.
    State(&'a str),
    /// A model stops the run.
    Stop,
}

/// The date of an event, over some choices of the input dates.
///
/// It displays as `press#1 + 5 in [10, 11]`, `[10, 11]` or `10`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Date<'a> {
    /// The earliest that it can be.
    pub earliest: Time,
    /// The latest.
    pub latest: Time,
    /// The input on which it hangs, and how long after that it comes.
    pub after: Option<(&'a Measurement, Time)>,
}

impl<'a> Date<'a> {
    pub(super) fn new(graph: &'a Graph, term: Term, zone: &Zone) -> Self {
        let [earliest, latest] = [zone.earliest(term), zone.latest(term)].map(Time::from_ticks);
        Self { earliest, latest, after: after(graph, term) }
    }

    /// From the earliest to the latest, in which `[10, 10.999999999]` reads `[10, 11)`.
    #[must_use]
    pub fn interval(&self) -> impl fmt::Display + use<> {
        Interval(self.earliest, self.latest)
    }

    /// The date as `press#1 + 5`, if it hangs on an input.
    #[must_use]
    pub fn formula(&self) -> Option<String> {
        self.after.map(|(input, delay)| match delay {
            Time::ZERO => input.to_string(),
            _ => format!("{input} + {delay}"),
        })
    }
}

pub(super) fn after(graph: &Graph, term: Term) -> Option<(&Measurement, Time)> {
    Some((graph.measurement(term.variable)?, Time::from_ticks(term.offset)))
}

impl fmt::Display for Date<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.formula() {
            Some(formula) if self.earliest == self.latest => write!(f, "{formula} = ")?,
            Some(formula) => write!(f, "{formula} in ")?,
            None => {}
        }
        self.interval().fmt(f)
    }
}

impl<'a, O> History<'a, O> {
    /// The outputs alone.
    pub fn outputs(&self) -> impl Iterator<Item = (Date<'a>, &'a O)> {
        self.events.iter().filter_map(|event| match event.kind {
            EventKind::Output(output) => Some((event.date, output)),
            _ => None,
        })
    }
}

/// The histories, as lists of edges.
pub(super) struct Paths<'a> {
    graph: &'a Graph,
    /// The last one given, and the zone on each of its edges.
    path: Vec<usize>,
    zones: Vec<Zone>,
    /// The edges that are yet to be tried after the end of `path`.
    untried: Range<usize>,
}

impl<'a> Paths<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        let untried = graph.nodes[ROOT].edges.clone();
        Self { graph, path: Vec::new(), zones: vec![Zone::new()], untried }
    }

    /// A node's edges divide its zone, so no way is a dead end, and each history costs its length.
    pub(super) fn next(&mut self) -> Option<&[usize]> {
        let Graph { nodes, edges, .. } = self.graph;
        loop {
            let Some(edge) = self.untried.next() else {
                let edge = self.path.pop()?;
                self.zones.pop();
                self.untried = edge + 1..nodes[edges[edge].from].edges.end;
                continue;
            };
            if let Some(zone) = self.graph.follow(self.zones.last()?, &edges[edge], AS_GIVEN) {
                self.path.push(edge);
                self.zones.push(zone);
                self.untried = nodes[edges[edge].to].edges.clone();
                if self.untried.is_empty() {
                    return Some(&self.path);
                }
            }
        }
    }
}

pub(super) fn guards(graph: &Graph, path: &[usize]) -> Vec<Bound> {
    simplify(graph, path.iter().flat_map(|&edge| &graph.edges[edge].guards).copied().collect())
}

/// The histories of an [`Exploration`], each worked out when it is asked for.
pub struct Histories<'a, O> {
    exploration: &'a Exploration<O>,
    paths: Paths<'a>,
}

impl<O> Exploration<O> {
    /// The histories. Every choice of input dates lies in exactly one; after sampling, each is a run.
    #[must_use]
    pub fn histories(&self) -> Histories<'_, O> {
        Histories { exploration: self, paths: Paths::new(&self.graph) }
    }

    fn history(&self, path: &[usize]) -> History<'_, O> {
        let graph = &self.graph;
        let zones = graph.zones(path);
        let witness = WitnessDates::of(graph, path[0], &zones);
        let condition = if self.is_exhaustive() {
            Condition::new(graph, &guards(graph, path))
        } else {
            Condition::exactly(graph, &witness)
        };
        let (mut events, mut values, mut state) = (Vec::new(), vec![None; graph.views.len()], None);
        for (edge, zone) in path.iter().map(|&edge| &graph.edges[edge]).zip(&zones) {
            let date = Date::new(graph, edge.now, zone);
            let inputs =
                edge.inputs.iter().map(|&index| EventKind::Input(&graph.measurements[index]));
            let outputs = self.outputs[edge.outputs.clone()].iter().map(EventKind::Output);
            events.extend(inputs.chain(outputs).map(|kind| Event { date, kind }));
            if let Some(text) = edge.state.as_deref()
                && state.replace(text) != Some(text)
            {
                events.push(Event { date, kind: EventKind::State(text) });
            }
            self.note_views(edge, zone, &mut values, &mut events);
            events.extend(edge.stops.then_some(Event { date, kind: EventKind::Stop }));
        }
        History { condition, witness, events }
    }

    /// Adds the changes of view on `edge`, given the value that each is known to have.
    fn note_views<'a>(
        &'a self,
        edge: &Edge,
        zone: &Zone,
        values: &mut [Option<usize>],
        events: &mut Vec<Event<'a, O>>,
    ) {
        let graph = &self.graph;
        let first = events.len();
        for reading in &edge.readings {
            let ends = [&graph.nodes[edge.to].deadlines[..], &[reading.before]].concat();
            let Some(reached) = zone.with(overlap(&[edge.now, reading.from], &ends)) else {
                continue;
            };
            let [now, from] = [edge.now, reading.from].map(|term| Date::new(graph, term, &reached));
            let date = if reached.implies(reading.from.at_most(edge.now)) {
                now
            } else if reached.implies(edge.now.at_most(reading.from)) {
                from
            } else {
                let (earliest, latest) =
                    (now.earliest.max(from.earliest), now.latest.max(from.latest));
                Date { earliest, latest, after: None }
            };
            let known = &mut values[reading.view];
            if *known != Some(reading.value) {
                let kind =
                    EventKind::View(&graph.views[reading.view], &graph.values[reading.value]);
                events.push(Event { date, kind });
                *known = (reached == *zone).then_some(reading.value);
            }
        }
        events[first..].sort_by_key(|event| event.date.earliest);
    }
}

impl<'a, O> Iterator for Histories<'a, O> {
    type Item = History<'a, O>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.exploration.history(self.paths.next()?))
    }
}

impl<O> fmt::Debug for Histories<'_, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Histories").finish_non_exhaustive()
    }
}
