//! The exhaustive search: every branch, in the order of time.

use std::ops::RangeInclusive;

use devs_runtime::driver::{Driver, redated};
use devs_runtime::{Error, ErrorKind, Input, Message, Model, Output, Time};

use super::branch::{Clocks, Dates};
use super::frontier::{Branch, Frontier, StateComparison};
use super::recorder::{Gap, Recorder};
use super::split::ZoneSplit;
use crate::graph::{AS_GIVEN, Edge, ROOT};
use crate::witness_search::WitnessSearch;
use crate::zone::{ORIGIN, Term, Zone};
use crate::{Exploration, Limit, Method};

const MOST_VARIABLES: usize = 256;
/// Over all live zones; a cell has 16 bytes.
const MOST_CELLS: usize = 1 << 25;

#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub(super) branches: usize,
    pub(super) steps: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { branches: 10_000, steps: 1_000_000 }
    }
}

impl Limits {
    pub(super) fn relaxed(self) -> Self {
        Self { branches: self.branches.saturating_mul(2), steps: self.steps.saturating_mul(2) }
    }
}

pub(super) enum Halt {
    /// With a witness.
    Failed(Error, Vec<Time>),
    /// With the first date that is not complete.
    Limit(Limit, Time),
    /// An atomic has compared its elapsed time, and its last transition had no date.
    MissingClock,
}

pub(super) struct Search<'a, M: Model> {
    inputs: &'a [(RangeInclusive<Time>, Input<M>)],
    recorder: Recorder<Output<M>>,
    frontier: Frontier<M>,
    limits: Limits,
    clocks: &'a Clocks,
    peak_branches: usize,
    /// Every date before this one is complete.
    reached: Time,
}

impl<'a, M: Model<State: Clone>> Search<'a, M> {
    pub(super) fn new(
        inputs: &'a [(RangeInclusive<Time>, Input<M>)],
        recorder: Recorder<Output<M>>,
        comparison: Option<StateComparison<M::State>>,
        limits: Limits,
        clocks: &'a Clocks,
    ) -> Self {
        let frontier = Frontier::new(comparison, recorder.graph.follows_its_equal.contains(&true));
        Self { inputs, recorder, frontier, limits, clocks, peak_branches: 1, reached: Time::ZERO }
    }

    pub(super) fn run(mut self, start: Driver<M>) -> Result<Exploration<Output<M>>, Halt> {
        let dates = Dates::new();
        let edge = Edge::quiet(ROOT, Term::constant(0), &dates.zone);
        self.settle(start, &dates, (Vec::new(), Zone::new()), edge)?;
        while let Some((soonest, branch)) = self.frontier.pop() {
            self.reached = soonest;
            self.expand(branch)?;
        }
        let method = if self.frontier.merges() { Method::Merged } else { Method::Unmerged };
        Ok(self.recorder.finish(method, self.peak_branches))
    }

    /// Gives `branch` a node, with one edge for each way in which its next date can go.
    fn expand(&mut self, branch: Branch<M>) -> Result<(), Halt> {
        let Branch { driver, dates, mut deadlines, edges } = branch;
        let graph = &mut self.recorder.graph;
        // Of those that fall together the first names the date. So the order is: the end of the run,
        // constants, and then the newest variables, which lets the older ones go sooner.
        deadlines.sort_unstable_by_key(|&term| {
            (term != graph.end(), term.variable.wrapping_neg(), term.offset)
        });
        let node = graph.add_node(dates.zone.variables(), &deadlines);
        edges.into_iter().for_each(|edge| graph.edges[edge].to = node);
        for index in 0..deadlines.len() {
            let mut splits = Vec::from_iter(ZoneSplit::of(&dates.zone, &deadlines, index));
            while let Some(mut split) = splits.pop() {
                if split.now == self.recorder.graph.end() {
                    split.tidy(&dates.zone);
                    let last = Term::constant(self.recorder.graph.until.ticks());
                    let edge = Edge::quiet(node, last, &split.zone);
                    self.recorder.graph.add_edge(Edge { guards: split.guards.into(), ..edge });
                    continue;
                }
                let mut due = deadlines[index..].to_vec();
                due.retain(|term| !split.decide(split.now.before(*term), &mut splits));
                self.step(node, (driver.clone(), &dates), &due, split, &mut splits)?;
                self.check_limits(splits.len(), &dates.zone)?;
            }
        }
        Ok(())
    }

    /// Runs one date, at which the terms in `due` fall.
    fn step(
        &mut self,
        node: usize,
        (mut driver, dates): (Driver<M>, &Dates),
        due: &[Term],
        mut split: ZoneSplit,
        others: &mut Vec<ZoneSplit>,
    ) -> Result<(), Halt> {
        let Recorder { graph, outputs, .. } = &mut self.recorder;
        let (mut arrived, pending): (Vec<usize>, _) =
            dates.pending.iter().partition(|&&rank| due.contains(&graph.arrival(rank)));
        arrived.iter_mut().for_each(|rank| *rank = graph.ranked[*rank]);
        arrived.sort_unstable();
        let inputs = arrived.iter().map(|&index| self.inputs[index].1.clone());
        let events = dates.dues.iter().filter(|term| due.contains(term)).count();
        let differ = |pair: &[usize]| !self.inputs[pair[0]].1.is_same(&self.inputs[pair[1]].1);
        if events + usize::from(!arrived.is_empty()) > 1 || arrived.windows(2).any(differ) {
            let date = Time::from_ticks(split.zone.earliest(split.now));
            graph.first_tie = Some(graph.first_tie.map_or(date, |first| first.min(date)));
        }
        let first = outputs.len();
        let ran =
            dates.run_date(&mut driver, (due, inputs), (&mut split, others), outputs, self.clocks);
        check(self.clocks)?;
        split.tidy(&dates.zone);
        let edge = Edge {
            guards: split.guards.into(),
            inputs: arrived.into(),
            outputs: first..outputs.len(),
            stops: driver.stopped(),
            ..Edge::quiet(node, split.now, &split.zone)
        };
        match ran {
            Ok(()) => self.settle(driver, dates, (pending, split.zone), edge),
            Err(error) => Err(self.failed(edge, |_| error)),
        }
    }

    /// Completes `edge`, whose date `driver` has run from `before`, and finds where it leads.
    fn settle(
        &mut self,
        mut driver: Driver<M>,
        before: &Dates,
        (pending, zone): (Vec<usize>, Zone),
        mut edge: Edge,
    ) -> Result<(), Halt> {
        let now = edge.now;
        if let Some(error) = driver.failure().cloned() {
            return Err(self.failed(edge, |_| error));
        }
        // What `start` sends, or a stop that it asks for, makes zero a date though nothing is due.
        let opens = edge.from == ROOT && (driver.stopped() || driver.next_event() == Time::ZERO);
        let (dues, lasts) = before.retag(&mut driver, now, self.clocks);
        let mut dates = Dates { dues, lasts, pending, admitted: before.admitted, zone };
        if let Some(&due) = dates.dues.iter().find(|&&due| dates.zone.latest(due) == u64::MAX) {
            return Err(self.overflowed(&driver, due, edge));
        }
        let deadlines = if edge.stops {
            vec![now.plus(1)]
        } else {
            self.deadlines(&mut dates, opens.then_some(now))?
        };
        edge.admitted = before.admitted..dates.admitted;

        let last = |tag| dates.last(tag, now, self.clocks);
        let stretch = Gap { zone: &dates.zone, deadlines: &deadlines, last: &last };
        let observed = self.recorder.observe(&mut driver, stretch, &mut edge);
        check(self.clocks)?;
        if let Err(error) = observed {
            return Err(self.failed(edge, |_| error));
        }

        let graph = &mut self.recorder.graph;
        if edge.stops {
            edge.to = graph.add_node(&[ORIGIN], &deadlines);
        } else {
            let arrivals = dates.pending.iter().map(|&rank| graph.arrival(rank));
            let terms = dates.dues.iter().chain(&dates.lasts).copied().chain(arrivals);
            let mut live: Vec<_> = terms.map(|term| term.variable).chain([ORIGIN]).collect();
            live.sort_unstable();
            live.dedup();
            dates.zone = dates.zone.project(&live);
            let edges = vec![graph.edges.len()];
            self.frontier.push(Branch { driver, dates, deadlines, edges });
        }
        graph.add_edge(edge);
        Ok(())
    }

    /// Brings into play the inputs that may come next, and gives every term that may be the next
    /// date.
    fn deadlines(&self, dates: &mut Dates, also: Option<Term>) -> Result<Vec<Term>, Halt> {
        let graph = &self.recorder.graph;
        let Dates { dues, pending, admitted, zone, .. } = dates;
        let mut terms: Vec<_> = pending.iter().map(|&rank| graph.arrival(rank)).collect();
        terms.extend(dues.iter().copied().chain(also).chain([graph.end()]));
        let mut horizon = terms.iter().map(|&term| zone.latest(term)).min().unwrap_or(u64::MAX);
        while let Some(input) = graph.ranked.get(*admitted).map(|&index| &graph.measurements[index])
            && input.earliest.ticks() <= horizon.min(graph.until.ticks())
        {
            let arrival = graph.arrival(*admitted);
            graph.admit(zone, arrival.variable, AS_GIVEN);
            if zone.variables().len() > MOST_VARIABLES + 1 {
                return Err(Halt::Limit(Limit::Inputs(MOST_VARIABLES + 1), self.reached));
            }
            terms.push(arrival);
            pending.push(*admitted);
            *admitted += 1;
            horizon = horizon.min(input.latest.ticks());
        }
        terms.retain(|&term| zone.earliest(term) <= horizon);
        terms.sort_unstable();
        terms.dedup();
        Ok(terms)
    }

    fn check_limits(&mut self, waiting: usize, zone: &Zone) -> Result<(), Halt> {
        let (live, size) = (self.frontier.len(), zone.variables().len());
        self.peak_branches = self.peak_branches.max(live);
        let limit = if live > self.limits.branches {
            Limit::Branches(self.limits.branches)
        } else if self.recorder.graph.edges.len() > self.limits.steps {
            Limit::Steps(self.limits.steps)
        } else if (live + waiting).saturating_mul(size * size) > MOST_CELLS {
            Limit::Inputs(size - 1)
        } else {
            return Ok(());
        };
        Err(Halt::Limit(limit, self.reached))
    }

    fn overflowed(&mut self, driver: &Driver<M>, due: Term, mut edge: Edge) -> Halt {
        let beyond = Term::constant(u64::MAX).at_most(due);
        edge.guards = edge.guards.iter().copied().chain([beyond]).collect();
        let delay = Time::from_ticks(due.offset - edge.now.offset);
        self.failed(edge, |date| {
            let cause = date.checked_add(delay).expect_err("the witness is beyond the horizon");
            driver.error(ErrorKind::Time(cause))
        })
    }

    /// Ends the search with an error on `edge`, dated as on a witness.
    fn failed(&mut self, edge: Edge, error: impl FnOnce(Time) -> Error) -> Halt {
        let (graph, now) = (&mut self.recorder.graph, edge.now);
        let failing = graph.edges.len();
        graph.add_edge(edge);
        let conditions = |number, _: &Edge| Vec::from_iter((number == failing).then(Vec::new));
        let search = WitnessSearch::run(graph, AS_GIVEN, Time::NEVER, &conditions);
        let witness = search.example().expect("some input dates take every edge");
        let base = graph.measurement(now.variable).map_or(Time::ZERO, |input| witness[input.index]);
        let date = base + Time::from_ticks(now.offset);
        Halt::Failed(redated(&error(date), date), witness)
    }
}

fn check(clocks: &Clocks) -> Result<(), Halt> {
    if clocks.is_missing_one() { Err(Halt::MissingClock) } else { Ok(()) }
}

#[cfg(test)]
mod tests;
