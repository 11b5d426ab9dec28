//! Finding input dates that meet something in the graph, and others that never do.

use super::graph::{Edge, Graph, Margins, ROOT};
use super::witness::Witness;
use super::zone::{Bound, Zone, absorb};
use crate::Time;

/// An edge, with some of the input dates that take it.
struct Visit {
    edge: usize,
    zone: Zone,
}

/// One pass over the graph, which carries along the input dates that have met nothing yet.
pub(super) struct Hunt<'a> {
    graph: &'a Graph,
    /// For each node, how those dates come to it.
    arrivals: Vec<Vec<Visit>>,
    meeting: Option<Visit>,
    miss: Option<Visit>,
}

impl<'a> Hunt<'a> {
    /// `meetings` gives the conditions under which an edge, by its number, has what is sought; any
    /// one is enough. No edge after the date `last` has.
    pub(super) fn run(
        graph: &'a Graph,
        margins: Margins<'_>,
        last: Time,
        meetings: &dyn Fn(usize, &Edge) -> Vec<Vec<Bound>>,
    ) -> Self {
        let arrivals = graph.nodes.iter().map(|_| Vec::new()).collect();
        let mut hunt = Self { graph, arrivals, meeting: None, miss: None };
        for (place, node) in graph.nodes.iter().enumerate() {
            let mut zones = Vec::from_iter((place == ROOT).then(Zone::new));
            for arrival in &hunt.arrivals[place] {
                let mut zone = arrival.zone.project(&node.live);
                absorb(&mut zone, &mut zones, Zone::union, drop);
                zones.push(zone);
            }
            for number in node.edges.clone().filter(|_| !zones.is_empty()) {
                let edge = &graph.edges[number];
                let mut rest: Vec<_> =
                    zones.iter().filter_map(|zone| graph.follow(zone, edge, margins)).collect();
                for meeting in meetings(number, edge) {
                    rest = hunt.meet(number, &meeting, rest);
                }
                let mut visits = rest.into_iter().map(|zone| Visit { edge: number, zone });
                if graph.nodes[edge.to].edges.is_empty() || edge.earliest > last {
                    hunt.miss = hunt.miss.or_else(|| visits.next());
                } else {
                    hunt.arrivals[edge.to].extend(visits);
                }
            }
            if hunt.meeting.is_some() && hunt.miss.is_some() {
                break;
            }
        }
        hunt
    }

    /// Notes a part of `zones` in which all of `bounds` hold, and gives the parts in which not all do.
    fn meet(&mut self, edge: usize, bounds: &[Bound], zones: Vec<Zone>) -> Vec<Zone> {
        let mut rest = Vec::new();
        for mut zone in zones {
            let Some(met) = zone.with(bounds.iter().copied()) else {
                rest.push(zone);
                continue;
            };
            self.meeting.get_or_insert(Visit { edge, zone: met });
            for &bound in bounds {
                if !zone.implies(bound) {
                    rest.extend(zone.with([bound.negated()]));
                    zone.restrict(bound);
                }
            }
        }
        rest
    }

    /// Whether some input dates meet it, and whether some never do.
    pub(super) fn found(&self) -> (bool, bool) {
        (self.meeting.is_some(), self.miss.is_some())
    }

    /// Input dates that meet it.
    pub(super) fn meeting(&self) -> Option<Vec<Time>> {
        self.meeting.as_ref().map(|visit| self.witness(visit))
    }

    /// Input dates that never do.
    pub(super) fn miss(&self) -> Option<Vec<Time>> {
        self.miss.as_ref().map(|visit| self.witness(visit))
    }

    fn witness<'v>(&'v self, mut visit: &'v Visit) -> Vec<Time> {
        let mut witness = Witness::new(self.graph);
        loop {
            witness.choose(&visit.zone);
            let ways = self.arrivals[self.graph.edges[visit.edge].from].iter();
            let ways = ways.filter_map(|way| Some((witness.cost(&way.zone)?, way)));
            // Unions are exact, so only the root has no way to it.
            match ways.min_by_key(|(cost, _)| *cost) {
                Some((_, earlier)) => visit = earlier,
                None => return witness.finish(visit.edge),
            }
        }
    }
}
