//! The histories that give one sequence of outputs, taken together.

use std::collections::HashMap;
use std::fmt::Debug;

use super::condition::{intervals, simplify};
use super::history::{Paths, after, guards};
use super::{Condition, Date, Exploration};
use crate::Time;
use crate::explore::graph::Graph;
use crate::explore::zone::{Bound, Term, Zone};

/// How many earlier conditions a new one tries to join. Neighbours come one after another.
const TRIED: usize = 12;

/// A sequence of outputs, whatever their dates, and when it comes about.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome<'a, O> {
    /// It comes about if any of these holds. Empty after sampling.
    pub conditions: Vec<Condition<'a>>,
    /// Input dates that lead to it.
    pub witness: Vec<Time>,
    /// The outputs. A date names an input if one formula fits every history.
    pub outputs: Vec<(Date<'a>, &'a O)>,
    /// How many histories lead to it.
    pub histories: usize,
}

/// What a history adds to its outcome.
struct Member {
    bounds: Vec<Bound>,
    /// The date of each output.
    terms: Vec<Term>,
}

impl<O: Debug> Exploration<O> {
    /// The distinct sequences of outputs, which are told apart by their `Debug` text.
    ///
    /// This visits every history, so it gives `None` if there are more than `most_histories`.
    #[must_use]
    pub fn outcomes(&self, most_histories: usize) -> Option<Vec<Outcome<'_, O>>> {
        self.count().exact().filter(|&count| count <= most_histories as u128)?;
        let graph = &self.graph;
        let mut groups: Vec<(Outcome<'_, O>, Vec<Member>)> = Vec::new();
        let (mut numbers, mut paths) = (HashMap::new(), Paths::new(graph));
        while let Some(path) = paths.next() {
            let zones = graph.zones(path);
            let (mut outputs, mut terms) = (Vec::new(), Vec::new());
            for (edge, zone) in path.iter().map(|&edge| &graph.edges[edge]).zip(&zones) {
                for output in &self.outputs[edge.outputs.clone()] {
                    outputs.push((Date::new(graph, edge.now, zone), output));
                    terms.push(edge.now);
                }
            }
            let text: Vec<_> = outputs.iter().map(|(_, output)| format!("{output:?}")).collect();
            let number = *numbers.entry(text).or_insert_with(|| {
                let (witness, outputs) =
                    (graph.witness(path[0], zones.iter().rev()), outputs.clone());
                let outcome = Outcome { conditions: Vec::new(), witness, outputs, histories: 0 };
                groups.push((outcome, Vec::new()));
                groups.len() - 1
            });
            let (outcome, members) = &mut groups[number];
            for ((all, _), (one, _)) in outcome.outputs.iter_mut().zip(outputs) {
                (all.earliest, all.latest) =
                    (all.earliest.min(one.earliest), all.latest.max(one.latest));
            }
            members.push(Member { bounds: guards(graph, path), terms });
        }
        Some(
            groups.into_iter().map(|(outcome, members)| self.complete(outcome, &members)).collect(),
        )
    }

    fn complete<'a>(&'a self, mut outcome: Outcome<'a, O>, members: &[Member]) -> Outcome<'a, O> {
        let graph = &self.graph;
        let zone = |member: &Member| {
            intervals(graph, member.bounds.iter())?.with(member.bounds.iter().copied())
        };
        let zones: Vec<_> = members.iter().map(zone).collect();
        for (position, (date, _)) in outcome.outputs.iter_mut().enumerate() {
            let terms = || members.iter().map(|member| member.terms[position]);
            let mut formulas: Vec<_> = terms().collect();
            formulas.sort_unstable();
            formulas.dedup();
            let fits = |formula: &Term| {
                terms().zip(&zones).all(|(term, zone)| coincide(*formula, term, zone.as_ref()))
            };
            date.after = formulas.into_iter().find(fits).and_then(|term| after(graph, term));
        }

        let mut union: Vec<Vec<Bound>> = Vec::new();
        for member in members.iter().filter(|_| self.is_exhaustive()) {
            let mut bounds = member.bounds.clone();
            while let Some((index, joined)) = (union.iter().enumerate().rev().take(TRIED))
                .find_map(|(index, other)| Some((index, join(graph, &bounds, other)?)))
            {
                union.remove(index);
                bounds = joined;
            }
            union.push(bounds);
        }
        outcome.conditions = union.iter().map(|bounds| Condition::new(graph, bounds)).collect();
        outcome.histories = members.len();
        outcome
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
