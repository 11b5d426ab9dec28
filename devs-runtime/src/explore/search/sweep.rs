//! The exhaustive search: every branch, in the order of time.

use std::ops::RangeInclusive;

use super::branch::Timing;
use super::choice::Choice;
use super::frontier::{Branch, Frontier, Merger};
use super::recorder::{Recorder, Stretch};
use crate::explore::graph::{AS_GIVEN, Edge, ROOT};
use crate::explore::hunt::Hunt;
use crate::explore::zone::{ORIGIN, Term, Zone};
use crate::explore::{Exploration, Limit, Method};
use crate::{Error, ErrorKind, Input, Model, Output, Path, Simulation, Time};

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
}

pub(super) struct Sweep<'a, M: Model> {
    inputs: &'a [(RangeInclusive<Time>, Input<M>)],
    recorder: Recorder<Output<M>>,
    frontier: Frontier<M>,
    limits: Limits,
    peak_branches: usize,
    /// Every date before this one is complete.
    reached: Time,
}

impl<'a, M: Model<State: Clone>> Sweep<'a, M> {
    pub(super) fn new(
        inputs: &'a [(RangeInclusive<Time>, Input<M>)],
        recorder: Recorder<Output<M>>,
        merger: Option<Merger<M::State>>,
        limits: Limits,
    ) -> Self {
        let frontier = Frontier::new(merger);
        Self { inputs, recorder, frontier, limits, peak_branches: 1, reached: Time::ZERO }
    }

    pub(super) fn run(mut self, start: Simulation<M>) -> Result<Exploration<Output<M>>, Halt> {
        let timing = Timing::new();
        let edge = Edge::quiet(ROOT, Term::constant(0), &timing.zone);
        self.settle(start, &timing, (Vec::new(), Zone::new()), edge)?;
        while let Some((soonest, branch)) = self.frontier.pop() {
            self.reached = soonest;
            self.expand(branch)?;
        }
        let method = if self.frontier.merges() { Method::Merged } else { Method::Unmerged };
        Ok(self.recorder.finish(method, self.peak_branches))
    }

    /// Gives `branch` a node, with one edge for each way in which its next date can go.
    fn expand(&mut self, branch: Branch<M>) -> Result<(), Halt> {
        let Branch { simulation, timing, mut deadlines, edges } = branch;
        let graph = &mut self.recorder.graph;
        // Of those that fall together the first names the date. So the order is: the end of the run,
        // constants, and then the newest variables, which lets the older ones go sooner.
        deadlines.sort_unstable_by_key(|&term| {
            (term != graph.end(), term.variable.wrapping_neg(), term.offset)
        });
        let node = graph.add_node(timing.zone.variables(), &deadlines);
        edges.into_iter().for_each(|edge| graph.edges[edge].to = node);
        for index in 0..deadlines.len() {
            let mut choices = Vec::from_iter(Choice::of(&timing.zone, &deadlines, index));
            while let Some(mut choice) = choices.pop() {
                if choice.now == self.recorder.graph.end() {
                    choice.tidy(&timing.zone);
                    let last = Term::constant(self.recorder.graph.until.ticks());
                    let edge = Edge::quiet(node, last, &choice.zone);
                    self.recorder.graph.add_edge(Edge { guards: choice.guards.into(), ..edge });
                    continue;
                }
                let mut due = deadlines[index..].to_vec();
                due.retain(|term| !choice.decide(choice.now.before(*term), &mut choices));
                self.step(node, (simulation.clone(), &timing), &due, choice, &mut choices)?;
                self.check_limits(choices.len(), &timing.zone)?;
            }
        }
        Ok(())
    }

    /// Runs one date, at which the terms in `due` fall.
    fn step(
        &mut self,
        node: usize,
        (mut simulation, timing): (Simulation<M>, &Timing),
        due: &[Term],
        mut choice: Choice,
        others: &mut Vec<Choice>,
    ) -> Result<(), Halt> {
        let Recorder { graph, outputs, .. } = &mut self.recorder;
        let (mut arrived, pending): (Vec<usize>, _) =
            timing.pending.iter().partition(|&&rank| due.contains(&graph.arrival(rank)));
        arrived.iter_mut().for_each(|rank| *rank = graph.ranked[*rank]);
        arrived.sort_unstable();
        let inputs = arrived.iter().map(|&index| self.inputs[index].1.clone());
        let first = outputs.len();
        let ran = timing.run_date(&mut simulation, (due, inputs), (&mut choice, others), outputs);
        choice.tidy(&timing.zone);
        let edge = Edge {
            guards: choice.guards.into(),
            inputs: arrived.into(),
            outputs: first..outputs.len(),
            stops: simulation.stopped(),
            ..Edge::quiet(node, choice.now, &choice.zone)
        };
        match ran {
            Ok(()) => self.settle(simulation, timing, (pending, choice.zone), edge),
            Err(error) => Err(self.failed(edge, |_| error)),
        }
    }

    /// Completes `edge`, whose date `simulation` has run from `before`, and finds where it leads.
    fn settle(
        &mut self,
        mut simulation: Simulation<M>,
        before: &Timing,
        (pending, zone): (Vec<usize>, Zone),
        mut edge: Edge,
    ) -> Result<(), Halt> {
        let now = edge.now;
        if let Err(error) = simulation.healthy() {
            return Err(self.failed(edge, |_| error));
        }
        // What `start` sends, or a stop that it asks for, makes zero a date though nothing is due.
        let opens =
            edge.from == ROOT && (simulation.stopped() || simulation.next_event() == Time::ZERO);
        let (dues, lasts) = before.retag(&mut simulation, now);
        let mut timing = Timing { dues, lasts, pending, admitted: before.admitted, zone };
        if let Some(&due) = timing.dues.iter().find(|&&due| timing.zone.latest(due) == u64::MAX) {
            return Err(self.overflowed(&simulation, due, edge));
        }
        let deadlines = if edge.stops {
            vec![now.plus(1)]
        } else {
            self.deadlines(&mut timing, opens.then_some(now))?
        };
        edge.admitted = before.admitted..timing.admitted;

        let last = |tag| timing.last(tag, now);
        let stretch = Stretch { zone: &timing.zone, deadlines: &deadlines, last: &last };
        if let Err(error) = self.recorder.observe(&mut simulation, stretch, &mut edge) {
            return Err(self.failed(edge, |_| error));
        }

        let graph = &mut self.recorder.graph;
        if edge.stops {
            edge.to = graph.add_node(&[ORIGIN], &deadlines);
        } else {
            let arrivals = timing.pending.iter().map(|&rank| graph.arrival(rank));
            let terms = timing.dues.iter().chain(&timing.lasts).copied().chain(arrivals);
            let mut live: Vec<_> = terms.map(|term| term.variable).chain([ORIGIN]).collect();
            live.sort_unstable();
            live.dedup();
            timing.zone = timing.zone.project(&live);
            let edges = vec![graph.edges.len()];
            self.frontier.push(Branch { simulation, timing, deadlines, edges });
        }
        graph.add_edge(edge);
        Ok(())
    }

    /// Brings into play the inputs that may come next, and gives every term that may be the next
    /// date.
    fn deadlines(&self, timing: &mut Timing, also: Option<Term>) -> Result<Vec<Term>, Halt> {
        let graph = &self.recorder.graph;
        let Timing { dues, pending, admitted, zone, .. } = timing;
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

    fn overflowed(&mut self, simulation: &Simulation<M>, due: Term, mut edge: Edge) -> Halt {
        let beyond = Term::constant(u64::MAX).at_most(due);
        edge.guards = edge.guards.iter().copied().chain([beyond]).collect();
        let delay = Time::from_ticks(due.offset - edge.now.offset);
        self.failed(edge, |date| {
            let cause = date.checked_add(delay).expect_err("the witness is beyond the horizon");
            simulation.error(ErrorKind::Time(cause), &Path::default())
        })
    }

    /// Ends the search with an error on `edge`, dated as on a witness.
    fn failed(&mut self, edge: Edge, error: impl FnOnce(Time) -> Error) -> Halt {
        let (graph, now) = (&mut self.recorder.graph, edge.now);
        let failing = graph.edges.len();
        graph.add_edge(edge);
        let meetings = |number, _: &Edge| Vec::from_iter((number == failing).then(Vec::new));
        let hunt = Hunt::run(graph, AS_GIVEN, Time::NEVER, &meetings);
        let witness = hunt.meeting().expect("some input dates take every edge");
        let base = graph.measurement(now.variable).map_or(Time::ZERO, |input| witness[input.index]);
        let date = base + Time::from_ticks(now.offset);
        let error = error(date);
        Halt::Failed(Error::new(error.kind().clone(), error.path().to_owned(), date), witness)
    }
}
