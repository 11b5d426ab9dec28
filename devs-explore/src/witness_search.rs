//! Finding input dates that meet something in the graph, and others that never do.

use devs_runtime::Time;

use crate::graph::{Edge, Graph, Margins, ROOT};
use crate::witness::WitnessDates;
use crate::zone::{Bound, Zone, absorb};

/// An edge, with some of the input dates that take it.
struct Visit {
    edge: usize,
    zone: Zone,
}

/// One pass over the graph, which carries along the input dates that have met nothing yet.
pub(crate) struct WitnessSearch<'a> {
    graph: &'a Graph,
    /// For each node, how those dates come to it.
    arrivals: Vec<Vec<Visit>>,
    example: Option<Visit>,
    counterexample: Option<Visit>,
}

impl<'a> WitnessSearch<'a> {
    /// `conditions` gives the conditions under which an edge, by its number, has what is sought; any
    /// one is enough. No edge after the date `last` has.
    pub(crate) fn run(
        graph: &'a Graph,
        margins: Margins<'_>,
        last: Time,
        conditions: &dyn Fn(usize, &Edge) -> Vec<Vec<Bound>>,
    ) -> Self {
        let arrivals = graph.nodes.iter().map(|_| Vec::new()).collect();
        let mut search = Self { graph, arrivals, example: None, counterexample: None };
        for (place, node) in graph.nodes.iter().enumerate() {
            let mut zones = Vec::from_iter((place == ROOT).then(Zone::new));
            for arrival in &search.arrivals[place] {
                let mut zone = arrival.zone.project(&node.live);
                absorb(&mut zone, &mut zones, Zone::union, drop);
                zones.push(zone);
            }
            for number in node.edges.clone().filter(|_| !zones.is_empty()) {
                let edge = &graph.edges[number];
                let mut rest: Vec<_> =
                    zones.iter().filter_map(|zone| graph.follow(zone, edge, margins)).collect();
                for example in conditions(number, edge) {
                    rest = search.meet(number, &example, rest);
                }
                let mut visits = rest.into_iter().map(|zone| Visit { edge: number, zone });
                if graph.nodes[edge.to].edges.is_empty() || edge.earliest > last {
                    search.counterexample = search.counterexample.or_else(|| visits.next());
                } else {
                    search.arrivals[edge.to].extend(visits);
                }
            }
            if search.example.is_some() && search.counterexample.is_some() {
                break;
            }
        }
        search
    }

    /// Notes a part of `zones` in which all of `bounds` hold, and gives the parts in which not all do.
    fn meet(&mut self, edge: usize, bounds: &[Bound], zones: Vec<Zone>) -> Vec<Zone> {
        let mut rest = Vec::new();
        for mut zone in zones {
            let Some(met) = zone.with(bounds.iter().copied()) else {
                rest.push(zone);
                continue;
            };
            self.example.get_or_insert(Visit { edge, zone: met });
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
    pub(crate) fn found(&self) -> (bool, bool) {
        (self.example.is_some(), self.counterexample.is_some())
    }

    /// Input dates that meet it.
    pub(crate) fn example(&self) -> Option<Vec<Time>> {
        self.example.as_ref().map(|visit| self.witness(visit))
    }

    /// Input dates that never do.
    pub(crate) fn counterexample(&self) -> Option<Vec<Time>> {
        self.counterexample.as_ref().map(|visit| self.witness(visit))
    }

    fn witness<'v>(&'v self, mut visit: &'v Visit) -> Vec<Time> {
        let mut witness = WitnessDates::new(self.graph);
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
