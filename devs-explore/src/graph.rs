//! What a search leaves: a graph in which each choice of input dates takes one path from the root.
//!
//! A node's zone is the exact union of those that reach it, on the variables that can still matter,
//! and its edges divide it. So all that an edge shows can happen. A path is a history only if its
//! own zone, which may be smaller than its nodes', never becomes empty.

use std::ops::Range;

use devs_runtime::{Time, Value};

use crate::Measurement;
use crate::zone::{Bound, ORIGIN, Span, Term, Variable, Zone};

pub(crate) const ROOT: usize = 0;
/// Where the histories that reach the end of the run meet.
pub(crate) const FINISH: usize = 1;

/// From this many equal inputs that overlap, they are not told apart. Fewer keep their own histories.
const CROWD: usize = 12;

pub(crate) struct Graph {
    pub(crate) measurements: Vec<Measurement>,
    /// The indices of the measurements, by earliest date.
    pub(crate) ranked: Vec<usize>,
    pub(crate) until: Time,
    /// Those with edges come after every node that leads to them.
    pub(crate) nodes: Vec<Node>,
    pub(crate) edges: Vec<Edge>,
    /// The paths of the observations that were read.
    pub(crate) views: Vec<String>,
    pub(crate) values: Vec<Value>,
    /// After sampling, the input dates behind each edge from the root.
    pub(crate) samples: Vec<Vec<Time>>,
    /// By rank, whether an input is taken to come no sooner than the one before, which it equals.
    pub(crate) follows_its_equal: Vec<bool>,
    /// The first date at which events can fall together whose order may matter.
    pub(crate) first_tie: Option<Time>,
}

/// A model between two dates. A node with no edges ends a history.
pub(crate) struct Node {
    pub(crate) edges: Range<usize>,
    /// The variables that can still matter.
    pub(crate) live: Box<[Variable]>,
    /// The next date is the least of these.
    pub(crate) deadlines: Box<[Term]>,
}

/// All that happens at one date. The edges from the root hold the state before date zero.
pub(crate) struct Edge {
    pub(crate) from: usize,
    pub(crate) to: usize,
    /// What tells this edge from the others of its source.
    pub(crate) guards: Box<[Bound]>,
    /// The ranks of the measurements that come into play.
    pub(crate) admitted: Range<usize>,
    pub(crate) now: Term,
    pub(crate) earliest: Time,
    pub(crate) latest: Time,
    /// The indices of the inputs that arrive.
    pub(crate) inputs: Box<[usize]>,
    pub(crate) outputs: Range<usize>,
    /// The dates at which the model may be as this edge leaves it.
    pub(crate) span: Option<Span>,
    /// By view, then by date.
    pub(crate) readings: Box<[Reading]>,
    pub(crate) state: Option<Box<str>>,
    pub(crate) stops: bool,
}

/// A view's value until the next date. One that compares the elapsed time may have several in turn.
pub(crate) struct Reading {
    pub(crate) view: usize,
    pub(crate) value: usize,
    pub(crate) from: Term,
    pub(crate) before: Term,
    pub(crate) span: Span,
}

impl Edge {
    /// An edge on which nothing happens, at the date `now` of `zone`.
    pub(crate) fn quiet(from: usize, now: Term, zone: &Zone) -> Self {
        Self {
            from,
            to: FINISH,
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

    pub(crate) fn readings_of(&self, view: usize) -> &[Reading] {
        let rest = &self.readings[self.readings.partition_point(|each| each.view < view)..];
        &rest[..rest.partition_point(|each| each.view == view)]
    }
}

/// For each measurement, how far from its midpoint it is allowed to be.
pub(crate) type Margins<'a> = &'a dyn Fn(&Measurement) -> Time;

/// Leaves every interval as it was given.
pub(crate) const AS_GIVEN: Margins<'static> = &|_| Time::NEVER;

impl Graph {
    pub(crate) fn new(measurements: Vec<Measurement>, until: Time) -> Self {
        let mut ranked: Vec<_> = (0..measurements.len()).collect();
        ranked.sort_by_key(|&index| measurements[index].earliest);
        let (nodes, edges, views, values, samples, follows_its_equal, first_tie) =
            Default::default();
        let mut graph = Self {
            measurements,
            ranked,
            until,
            nodes,
            edges,
            views,
            values,
            samples,
            follows_its_equal,
            first_tie,
        };
        for _ in [ROOT, FINISH] {
            graph.add_node(&[ORIGIN], &[]);
        }
        graph
    }

    /// The first date that is not part of the run.
    pub(crate) fn end(&self) -> Term {
        Term::constant(self.until.ticks()).plus(1)
    }

    pub(crate) fn add_node(&mut self, live: &[Variable], deadlines: &[Term]) -> usize {
        self.nodes.push(Node { edges: 0..0, live: live.into(), deadlines: deadlines.into() });
        self.nodes.len() - 1
    }

    /// The edges of one source are added in a row.
    pub(crate) fn add_edge(&mut self, edge: Edge) {
        let (edges, count) = (&mut self.nodes[edge.from].edges, self.edges.len());
        *edges = if edges.start == edges.end { count } else { edges.start }..count + 1;
        self.edges.push(edge);
    }

    pub(crate) fn measurement(&self, variable: Variable) -> Option<&Measurement> {
        Some(&self.measurements[self.ranked[(variable as usize).checked_sub(1)?]])
    }

    /// The date of the input of this rank. An exact one needs no variable.
    pub(crate) fn arrival(&self, rank: usize) -> Term {
        match self.measurements[self.ranked[rank]] {
            exact if exact.earliest == exact.latest => Term::constant(exact.earliest.ticks()),
            _ => Term { variable: rank as Variable + 1, offset: 0 },
        }
    }

    pub(crate) fn admit(&self, zone: &mut Zone, variable: Variable, margins: Margins<'_>) {
        if let Some(measurement) = self.measurement(variable) {
            zone.admit(variable, measurement.within(margins(measurement)));
            if self.follows_its_equal.get(variable as usize - 1) == Some(&true)
                && zone.has(variable - 1)
            {
                zone.restrict(Bound { left: variable - 1, right: variable, most: 0 });
            }
        }
    }

    /// Puts each large crowd of equal inputs in order. If their intervals neither begin nor end sooner
    /// from one to the next, two that come out of order can swap dates, and the run is the same.
    pub(crate) fn order_equal_inputs(&mut self, are_equal: impl Fn(usize, usize) -> bool) {
        let inputs: Vec<_> = self.ranked.iter().map(|&index| &self.measurements[index]).collect();
        let can_swap = |one: &&Measurement, next: &&Measurement| {
            one.index + 1 == next.index
                && one.latest <= next.latest
                && (one.earliest < one.latest && next.earliest < next.latest)
                && are_equal(one.index, next.index)
        };
        for alike in inputs.chunk_by(can_swap) {
            let is_crowd =
                alike.windows(CROWD).any(|some| some[CROWD - 1].earliest < some[0].latest);
            self.follows_its_equal.extend((0..alike.len()).map(|nth| is_crowd && nth > 0));
        }
    }

    /// The part of `zone`, which has at least the variables of the edge's source, that takes `edge`.
    pub(crate) fn follow(&self, zone: &Zone, edge: &Edge, margins: Margins<'_>) -> Option<Zone> {
        let mut zone = zone.project(&self.nodes[edge.from].live);
        edge.guards.iter().all(|&guard| zone.restrict(guard)).then_some(())?;
        for rank in edge.admitted.clone() {
            self.admit(&mut zone, self.arrival(rank).variable, margins);
        }
        Some(zone)
    }

    /// The zone on each edge of a history, given the whole of it.
    pub(crate) fn zones(&self, path: &[usize]) -> Vec<Zone> {
        let (start, mut zones) = (Zone::new(), Vec::with_capacity(path.len()));
        for &edge in path {
            let next = self.follow(zones.last().unwrap_or(&start), &self.edges[edge], AS_GIVEN);
            zones.push(next.expect("the path is a history"));
        }
        for index in (1..zones.len()).rev() {
            let (earlier, later) = zones.split_at_mut(index);
            earlier[index - 1].learn(&later[0]);
        }
        zones
    }
}
