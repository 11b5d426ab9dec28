//! Choosing input dates that lead to a zone, from that zone back to the root.

use devs_runtime::Time;

use crate::Measurement;
use crate::graph::Graph;
use crate::zone::{Term, Variable, Zone};

/// Input dates, some of them chosen and the others still at their midpoints.
pub(crate) struct WitnessDates<'a> {
    graph: &'a Graph,
    dates: Vec<Time>,
    chosen: Vec<bool>,
}

impl<'a> WitnessDates<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
        let dates: Vec<_> = graph.measurements.iter().map(Measurement::midpoint).collect();
        Self { graph, chosen: vec![false; dates.len()], dates }
    }

    /// For a history, given its first edge and the zone on each edge.
    pub(crate) fn of(graph: &'a Graph, first: usize, zones: &[Zone]) -> Vec<Time> {
        let mut witness = Self::new(graph);
        zones.iter().rev().for_each(|zone| witness.choose(zone));
        witness.finish(first)
    }

    /// The variables of `zone` with the indices of their inputs, if they are `chosen` or not.
    fn inputs(&self, zone: &Zone, chosen: bool) -> Vec<(Variable, usize)> {
        let input = |&variable| Some((variable, self.graph.measurement(variable)?.index));
        let inputs = zone.variables().iter().filter_map(input);
        inputs.filter(|&(_, index)| self.chosen[index] == chosen).collect()
    }

    fn pin(&self, zone: &mut Zone, (variable, index): (Variable, usize)) -> bool {
        let (term, date) =
            (Term { variable, offset: 0 }, Term::constant(self.dates[index].ticks()));
        zone.restrict(term.at_most(date)) && zone.restrict(date.at_most(term))
    }

    /// How many more inputs `zone` would move from their midpoints; `None` if it rules out the
    /// dates already chosen.
    pub(crate) fn cost(&self, zone: &Zone) -> Option<usize> {
        let mut rest = zone.clone();
        self.inputs(zone, true).into_iter().all(|input| self.pin(&mut rest, input)).then_some(())?;
        Some(
            self.inputs(zone, false)
                .into_iter()
                .filter(|&input| !self.pin(&mut rest, input))
                .count(),
        )
    }

    /// Chooses a date for each variable of `zone`, which allows those already chosen.
    pub(crate) fn choose(&mut self, zone: &Zone) {
        let mut rest = zone.clone();
        for (variable, index) in [self.inputs(zone, true), self.inputs(zone, false)].concat() {
            let term = Term { variable, offset: 0 };
            let (earliest, latest) = (rest.earliest(term), rest.latest(term));
            if !(earliest..=latest).contains(&self.dates[index].ticks()) {
                self.dates[index] = Time::from_ticks(roundest(earliest, latest));
            }
            self.chosen[index] = true;
            self.pin(&mut rest, (variable, index));
        }
    }

    /// The dates, given the edge from the root that they take.
    pub(crate) fn finish(self, first: usize) -> Vec<Time> {
        self.graph.samples.get(first).cloned().unwrap_or(self.dates)
    }
}

/// The number in an interval that ends with the most zeros.
fn roundest(least: u64, most: u64) -> u64 {
    let mut rounded = (0..20).rev().map(|zeros| most - most % 10_u64.pow(zeros));
    rounded.find(|&number| number >= least).unwrap_or(most)
}
