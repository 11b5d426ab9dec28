//! What a search leaves: a graph in which each path from the root is one history.
//!
//! Two branches share a node only if their zones are equal on every variable that can still
//! matter. So every path can happen, and every point of a node's zone goes on along one edge.

use std::ops::Range;

use super::Measurement;
use super::zone::{Bound, ORIGIN, Span, Term, Variable, Zone};
use crate::{Time, Value};

pub(super) const ROOT: usize = 0;

pub(super) struct Graph {
    pub(super) measurements: Vec<Measurement>,
    /// The indices of the measurements, by earliest date.
    pub(super) ranked: Vec<usize>,
    pub(super) until: Time,
    pub(super) nodes: Vec<Node>,
    /// Each comes after every edge that leads to its source.
    pub(super) edges: Vec<Edge>,
    /// The paths of the observations that were read.
    pub(super) views: Vec<String>,
    pub(super) values: Vec<Value>,
    /// After sampling, the input dates behind each edge from the root.
    pub(super) samples: Vec<Vec<Time>>,
}

/// A model between two dates. A node with no edges ends a history.
pub(super) struct Node {
    pub(super) edges: Range<usize>,
    /// The variables that can still matter.
    pub(super) live: Box<[Variable]>,
    /// The next date is the least of these.
    pub(super) deadlines: Box<[Term]>,
}

/// All that happens at one date. The edges from the root hold the state before date zero.
pub(super) struct Edge {
    pub(super) from: usize,
    pub(super) to: usize,
    /// What tells this edge from the others of its source.
    pub(super) guards: Box<[Bound]>,
    /// The ranks of the measurements that come into play.
    pub(super) admitted: Range<usize>,
    pub(super) now: Term,
    pub(super) earliest: Time,
    pub(super) latest: Time,
    /// The indices of the inputs that arrive.
    pub(super) inputs: Box<[usize]>,
    pub(super) outputs: Range<usize>,
    /// The dates at which the model may be as this edge leaves it.
    pub(super) span: Option<Span>,
    /// By view, then by date.
    pub(super) readings: Box<[Reading]>,
    pub(super) state: Option<Box<str>>,
    pub(super) stops: bool,
}

/// A view's value until the next date. One that compares the elapsed time may have several in turn.
pub(super) struct Reading {
    pub(super) view: usize,
    pub(super) value: usize,
    pub(super) from: Term,
    pub(super) before: Term,
    pub(super) span: Span,
}

impl Edge {
    /// An edge on which nothing happens, at the date `now` of `zone`.
    pub(super) fn quiet(from: usize, now: Term, zone: &Zone) -> Self {
        Self {
            from,
            to: ROOT,
            guards: Box::default(),
            admitted: 0..0,
            now,
            earliest: Time::from_ticks(zone.earliest(now)),
            latest: Time::from_ticks(zone.latest(now)),
            inputs: Box::default(),
            outputs: 0..0,
            span: None,
            readings: Box::default(),
            state: None,
            stops: false,
        }
    }

    pub(super) fn readings_of(&self, view: usize) -> &[Reading] {
        let rest = &self.readings[self.readings.partition_point(|each| each.view < view)..];
        &rest[..rest.partition_point(|each| each.view == view)]
    }
}

/// For each measurement, how far from its midpoint it is allowed to be.
pub(super) type Margins<'a> = &'a dyn Fn(&Measurement) -> Time;

/// Leaves every interval as it was given.
pub(super) const AS_GIVEN: Margins<'static> = &|_| Time::NEVER;

impl Graph {
    pub(super) fn new(measurements: Vec<Measurement>, until: Time) -> Self {
        let mut ranked: Vec<_> = (0..measurements.len()).collect();
        ranked.sort_by_key(|&index| measurements[index].earliest);
        let (nodes, edges, views, values, samples) = Default::default();
        let mut graph = Self { measurements, ranked, until, nodes, edges, views, values, samples };
        graph.add_node(&[ORIGIN], &[]);
        graph
    }

    /// The first date that is not part of the run.
    pub(super) fn end(&self) -> Term {
        Term::constant(self.until.ticks()).plus(1)
    }

    pub(super) fn add_node(&mut self, live: &[Variable], deadlines: &[Term]) -> usize {
        self.nodes.push(Node { edges: 0..0, live: live.into(), deadlines: deadlines.into() });
        self.nodes.len() - 1
    }

    /// The edges of one source are added in a row.
    pub(super) fn add_edge(&mut self, edge: Edge) {
        let (edges, count) = (&mut self.nodes[edge.from].edges, self.edges.len());
        *edges = if edges.start == edges.end { count } else { edges.start }..count + 1;
        self.edges.push(edge);
    }

    pub(super) fn measurement(&self, variable: Variable) -> Option<&Measurement> {
        Some(&self.measurements[self.ranked[(variable as usize).checked_sub(1)?]])
    }

    /// The date of the input of this rank. An exact one needs no variable.
    pub(super) fn arrival(&self, rank: usize) -> Term {
        match self.measurements[self.ranked[rank]] {
            exact if exact.earliest == exact.latest => Term::constant(exact.earliest.ticks()),
            _ => Term { variable: rank as Variable + 1, offset: 0 },
        }
    }

    pub(super) fn admit(&self, zone: &mut Zone, variable: Variable, margins: Margins<'_>) {
        if let Some(measurement) = self.measurement(variable) {
            zone.admit(variable, measurement.within(margins(measurement)));
        }
    }

    /// The part of `zone`, at the edge's source, that takes `edge`.
    pub(super) fn follow(&self, zone: &Zone, edge: &Edge, margins: Margins<'_>) -> Option<Zone> {
        let mut zone = zone.project(&self.nodes[edge.from].live);
        edge.guards.iter().all(|&guard| zone.restrict(guard)).then_some(())?;
        for rank in edge.admitted.clone() {
            self.admit(&mut zone, self.arrival(rank).variable, margins);
        }
        Some(zone)
    }

    /// The zone on each edge of a path from the root, given the whole path.
    pub(super) fn zones(&self, path: &[usize]) -> Vec<Zone> {
        let (start, mut zones) = (Zone::new(), Vec::with_capacity(path.len()));
        for &edge in path {
            let next = self.follow(zones.last().unwrap_or(&start), &self.edges[edge], AS_GIVEN);
            zones.push(next.expect("every path can happen"));
        }
        for index in (1..zones.len()).rev() {
            let (earlier, later) = zones.split_at_mut(index);
            earlier[index - 1].learn(&later[0]);
        }
        zones
    }

    /// Some path from the root that ends with `edge`.
    pub(super) fn path_to(&self, edge: usize) -> Vec<usize> {
        let mut path = vec![edge];
        for earlier in (0..edge).rev() {
            if self.edges[earlier].to == self.edges[path[path.len() - 1]].from {
                path.push(earlier);
            }
        }
        path.reverse();
        path
    }

    /// Input dates that lead along a path, given its first edge and its zones from last to first.
    pub(super) fn witness<'a>(
        &self,
        first: usize,
        zones: impl Iterator<Item = &'a Zone>,
    ) -> Vec<Time> {
        if let Some(sample) = self.samples.get(first) {
            return sample.clone();
        }
        let mut dates: Vec<_> = self.measurements.iter().map(Measurement::midpoint).collect();
        let mut chosen = vec![false; dates.len()];
        for zone in zones {
            let mut rest = zone.clone();
            let mut open: Vec<_> =
                zone.variables().iter().filter_map(|&v| Some((v, self.measurement(v)?))).collect();
            open.sort_by_key(|(_, measurement)| !chosen[measurement.index]);
            for (variable, &Measurement { index, .. }) in open {
                let term = Term { variable, offset: 0 };
                let (earliest, latest) = (rest.earliest(term), rest.latest(term));
                if !(earliest..=latest).contains(&dates[index].ticks()) {
                    dates[index] = Time::from_ticks(roundest(earliest, latest));
                }
                chosen[index] = true;
                let date = Term::constant(dates[index].ticks());
                rest.restrict(term.at_most(date));
                rest.restrict(date.at_most(term));
            }
        }
        dates
    }
}

/// The number in an interval that ends with the most zeros.
fn roundest(least: u64, most: u64) -> u64 {
    let mut rounded = (0..20).rev().map(|zeros| most - most % 10_u64.pow(zeros));
    rounded.find(|&number| number >= least).unwrap_or(most)
}
