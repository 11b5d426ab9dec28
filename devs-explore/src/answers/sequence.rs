//! The histories that give one sequence of outputs, taken together.

use std::collections::HashMap;
use std::fmt::Debug;

use devs_runtime::Time;

use super::condition::{intervals, simplify};
use super::history::{Paths, after, guards};
use super::{Condition, Date, Exploration};
use crate::graph::Graph;
use crate::witness::WitnessDates;
use crate::zone::{Bound, Term, Zone};

/// How many earlier groups or conditions a new one tries to join. Neighbours come one after another.
const TRIED: usize = 12;

/// A sequence of outputs with a formula for each date, and when it comes about.
#[derive(Debug)]
#[non_exhaustive]
pub struct Sequence<'a, O> {
    /// It comes about if any of these holds. Empty after sampling.
    pub conditions: Vec<Condition<'a>>,
    /// Input dates that lead to it.
    pub witness: Vec<Time>,
    /// The outputs.
    pub outputs: Vec<(Date<'a>, &'a O)>,
    /// How many histories lead to it.
    pub histories: usize,
}

/// A sequence in the making.
struct Group<'a, O> {
    sequence: Sequence<'a, O>,
    /// For each output, a date that is right in every member.
    terms: Vec<Term>,
    /// The condition of each history, and its zone if that is small.
    members: Vec<(Vec<Bound>, Option<Zone>)>,
}

impl<O: Debug> Exploration<O> {
    /// The histories, grouped by their outputs and by the formulas of those outputs' dates; sampled
    /// runs, by their outputs alone. Outputs are told apart by their `Debug` text.
    ///
    /// This visits every history, so it gives `None` if there are more than `max_histories`.
    #[must_use]
    pub fn sequences(&self, max_histories: usize) -> Option<Vec<Sequence<'_, O>>> {
        self.count().exact().filter(|&count| count <= max_histories as u128)?;
        let graph = &self.graph;
        let mut groups: Vec<Group<'_, O>> = Vec::new();
        let mut by_text: HashMap<_, Vec<usize>> = HashMap::new();
        let (mut by_terms, mut paths) = (HashMap::new(), Paths::new(graph));
        while let Some(path) = paths.next() {
            let zones = graph.zones(path);
            let (mut outputs, mut terms) = (Vec::new(), Vec::new());
            for (edge, zone) in path.iter().map(|&edge| &graph.edges[edge]).zip(&zones) {
                for output in &self.outputs[edge.outputs.clone()] {
                    outputs.push((Date::new(graph, edge.now, zone), output));
                    terms.extend(self.is_exhaustive().then_some(edge.now));
                }
            }
            let bounds = guards(graph, path);
            let zone = intervals(graph, bounds.iter()).and_then(|all| all.with(bounds.clone()));
            let text = format!("{:?}", Vec::from_iter(outputs.iter().map(|(_, output)| output)));
            let alike = by_text.entry(text).or_default();
            let key = (alike.first().copied().unwrap_or(groups.len()), terms.clone());
            let recent = alike.iter().rev().take(TRIED);
            let mut tried = by_terms.get(&key).into_iter().chain(recent).copied();
            let found = tried.find(|&number| groups[number].adopts(&terms, zone.as_ref()));
            let number = found.unwrap_or_else(|| {
                let witness = WitnessDates::of(graph, path[0], &zones);
                let (conditions, outputs) = (Vec::new(), outputs.clone());
                let sequence = Sequence { conditions, witness, outputs, histories: 0 };
                alike.push(groups.len());
                groups.push(Group { sequence, terms, members: Vec::new() });
                groups.len() - 1
            });
            by_terms.insert(key, number);
            let Group { sequence, members, .. } = &mut groups[number];
            for ((all, _), (one, _)) in sequence.outputs.iter_mut().zip(outputs) {
                all.earliest = all.earliest.min(one.earliest);
                all.latest = all.latest.max(one.latest);
            }
            sequence.histories += 1;
            members.extend(self.is_exhaustive().then_some((bounds, zone)));
        }
        Some(groups.into_iter().map(|group| group.finish(graph)).collect())
    }
}

impl<'a, O> Group<'a, O> {
    /// Whether its dates can be made to fit one more history, and if so, makes them.
    ///
    /// At a tie two formulas give one date, so a history on a boundary can join either side.
    fn adopts(&mut self, terms: &[Term], zone: Option<&Zone>) -> bool {
        let shared = |(&ours, &theirs): (&Term, &Term)| {
            if coincide(ours, theirs, zone) {
                return Some(ours);
            }
            let mut zones = self.members.iter().map(|(_, zone)| zone.as_ref());
            zones.all(|zone| coincide(ours, theirs, zone)).then_some(theirs)
        };
        let terms: Option<_> = self.terms.iter().zip(terms).map(shared).collect();
        terms.map(|terms| self.terms = terms).is_some()
    }

    fn finish(self, graph: &'a Graph) -> Sequence<'a, O> {
        let Self { mut sequence, terms, members } = self;
        for ((date, _), term) in sequence.outputs.iter_mut().zip(terms) {
            date.after = after(graph, term);
        }
        let mut union: Vec<Vec<Bound>> = Vec::new();
        for (mut bounds, _) in members {
            while let Some((index, joined)) = (union.iter().enumerate().rev().take(TRIED))
                .find_map(|(index, other)| Some((index, join(graph, &bounds, other)?)))
            {
                union.remove(index);
                bounds = joined;
            }
            union.push(bounds);
        }
        sequence.conditions = union.iter().map(|bounds| Condition::new(graph, bounds)).collect();
        sequence
    }
}

fn coincide(one: Term, other: Term, zone: Option<&Zone>) -> bool {
    one == other
        || zone.is_some_and(|zone| {
            zone.has(one.variable)
                && zone.has(other.variable)
                && zone.implies(one.at_most(other))
                && zone.implies(other.at_most(one))
        })
}

/// One condition for "either", if the bounds that both obey let in nothing else.
fn join(graph: &Graph, one: &[Bound], other: &[Bound]) -> Option<Vec<Bound>> {
    let whole = intervals(graph, one.iter().chain(other))?;
    let (first, second) = (whole.with(one.iter().copied())?, whole.with(other.iter().copied())?);
    let mut shared = [one, other].concat();
    shared.retain(|&bound| first.implies(bound) && second.implies(bound));
    let hull = whole.with(shared.iter().copied())?;
    let covered =
        |bound: &Bound| hull.with([bound.negated()]).is_none_or(|rest| second.includes(&rest));
    one.iter().all(covered).then(|| simplify(graph, shared))
}
