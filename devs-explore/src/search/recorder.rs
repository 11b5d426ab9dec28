//! Reading the views into the graph.

use std::cell::Cell;
use std::collections::HashMap;

use devs_runtime::driver::{Driver, Oracle};
use devs_runtime::inspect::Part;
use devs_runtime::view::View;
use devs_runtime::{Error, Model, Time};

use crate::graph::{Edge, Graph, Reading};
use crate::zone::{Term, Zone};
use crate::{Exploration, Method};

/// An exploration in the making.
pub(super) struct Recorder<O> {
    pub(super) graph: Graph,
    pub(super) outputs: Vec<O>,
    views: Vec<View>,
    states: bool,
    view_numbers: HashMap<String, usize>,
    /// By `Debug` text, under which NaN is one value.
    value_numbers: HashMap<String, usize>,
}

/// The time from one date to the next.
#[derive(Clone, Copy)]
pub(super) struct Gap<'a> {
    pub(super) zone: &'a Zone,
    pub(super) deadlines: &'a [Term],
    /// The term behind the kernel's date for a last transition.
    pub(super) last: &'a dyn Fn(Time) -> Term,
}

/// Answers as at the start of a stretch or of a later piece, and notes where that piece ends.
struct PieceFinder<'a> {
    stretch: Gap<'a>,
    now: Term,
    /// The elapsed time at which the piece starts, or zero for the first.
    start: Cell<u64>,
    /// The last transition, and the least bound that was above the elapsed time.
    end: Cell<Option<(Term, u64)>>,
}

impl Oracle for PieceFinder<'_> {
    fn is_within(&self, last: Time, _: Time, bound: Time) -> bool {
        let (last, bound) = ((self.stretch.last)(last), bound.ticks());
        let within =
            self.start.get() < bound && self.stretch.zone.allows(self.now.before(last.plus(bound)));
        if within && self.end.get().is_none_or(|(_, least)| bound < least) {
            self.end.set(Some((last, bound)));
        }
        within
    }
}

impl<O> Recorder<O> {
    pub(super) fn new(graph: Graph, views: Vec<View>, states: bool) -> Self {
        let (outputs, view_numbers, value_numbers) = Default::default();
        Self { graph, outputs, views, states, view_numbers, value_numbers }
    }

    pub(super) fn finish(self, method: Method, peak_branches: usize) -> Exploration<O> {
        Exploration::new(self.graph, self.outputs, method, peak_branches)
    }

    /// Notes on `edge` how the model stands during the stretch that follows it.
    pub(super) fn observe<M: Model>(
        &mut self,
        driver: &mut Driver<M>,
        stretch: Gap<'_>,
        edge: &mut Edge,
    ) -> Result<(), Error> {
        edge.span = stretch.zone.span(&[edge.now], stretch.deadlines);
        if edge.span.is_none() {
            return Ok(());
        }
        edge.state = self.states.then(|| format!("{:?}", driver.part()).into());
        let scanner =
            PieceFinder { stretch, now: edge.now, start: Cell::new(0), end: Cell::new(None) };
        edge.readings = driver.read(&scanner, |top| self.read(top, &scanner))?;
        Ok(())
    }

    fn read(&mut self, top: Part<'_>, scanner: &PieceFinder<'_>) -> Box<[Reading]> {
        let Self { graph, views, view_numbers, value_numbers, .. } = self;
        let PieceFinder { stretch: Gap { zone, deadlines, .. }, now, .. } = *scanner;
        let mut readings = Vec::new();
        for view in views {
            view.owners().visit(top, |path, owner| {
                let dot = if path.segments().is_empty() { "" } else { "." };
                let name = format!("{path}{dot}{}", view.observation());
                let number = *view_numbers.entry(name).or_insert_with_key(|name| {
                    graph.views.push(name.clone());
                    graph.views.len() - 1
                });
                let mut from = now;
                scanner.start.set(0);
                while let Some(value) = owner.observe(view.observation()) {
                    let end = scanner.end.take();
                    let before = end.map_or(graph.end(), |(last, bound)| last.plus(bound));
                    let ends = [deadlines, &[before]].concat();
                    let value = *value_numbers.entry(format!("{value:?}")).or_insert_with(|| {
                        graph.values.push(value);
                        graph.values.len() - 1
                    });
                    let span = zone.span(&[now, from], &ends);
                    readings.extend(span.map(|span| Reading {
                        view: number,
                        value,
                        from,
                        before,
                        span,
                    }));
                    match end {
                        Some((_, bound)) if zone.span(&[now, before], deadlines).is_some() => {
                            scanner.start.set(bound);
                            from = before;
                        }
                        _ => break,
                    }
                }
            });
        }
        // Two views may match one function. The sort keeps the pieces of each in order.
        let mut seen = std::collections::HashSet::new();
        if self.views.len() > 1 {
            readings.retain(|reading| seen.insert((reading.view, reading.from, reading.before)));
        }
        readings.sort_by_key(|reading| reading.view);
        readings.into()
    }
}
