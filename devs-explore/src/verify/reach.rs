//! The walk through every state and zone, which each kind of search shares.

use std::ops::ControlFlow::{Break, Continue};
use std::rc::Rc;

use devs_runtime::{Model, StateEq};

use super::budget::{Budget, Growth, Progress};
use super::leaves::Leaves;
use super::machine::{Flow, Machine, StepTaken, Successor, Symbolic};
use super::matrix::Matrix;
use super::store::{NONE, ZoneStore};
use super::waiting::{WaitingNodes, WaitingState, WalkOrder};

/// Once the waiting states take this much, siblings keep their parent instead, and are made again.
const MOST_BYTES_WAITING: usize = 50_000_000;

/// What the walk has seen.
pub(super) struct Reached<'a, M: Model> {
    pub(super) machine: &'a Machine<'a, M>,
    pub(super) store: ZoneStore,
    pub(super) leaves: Leaves<M::State>,
    key: Vec<u32>,
    pub(super) waiting: WaitingNodes<Symbolic<M>>,
    /// The number of the move to the successor being visited, and its place among that move's.
    visiting: (u32, u32),
    /// How many states can end a date.
    pub(super) counted: usize,
}

/// A node whose successors are being visited.
pub(super) struct Expanding<'a, M: Model> {
    pub(super) node: u32,
    pub(super) state: &'a Rc<Symbolic<M>>,
    pub(super) zone: &'a Matrix,
}

/// What is looked for on the way.
pub(super) trait WalkGoal<M: Model> {
    /// Takes the `nth` successor of `from`, or first state, and adds it if it is of use.
    fn visit(
        &mut self,
        reached: &mut Reached<'_, M>,
        from: (Option<&Expanding<'_, M>>, u32),
        step: &StepTaken,
        next: Successor<M>,
    ) -> Flow;

    /// All the successors of `from` have been visited.
    fn leave(
        &mut self,
        _reached: &mut Reached<'_, M>,
        _from: &Expanding<'_, M>,
        _: &mut Budget<'_>,
    ) -> Flow {
        Continue(())
    }
}

/// Where the `nth` successor of `from` is, for [`ZoneStore::way_to`].
pub(super) fn origin<M: Model>((from, nth): (Option<&Expanding<'_, M>>, u32)) -> (u32, u32) {
    (from.map_or(NONE, |from| from.node), nth)
}

impl<'a, M: Model<State: Clone + StateEq>> Reached<'a, M> {
    pub(super) fn new(machine: &'a Machine<'a, M>, order: WalkOrder) -> Self {
        let (store, leaves, waiting) = (ZoneStore::new(), Leaves::new(), WaitingNodes::new(order));
        Self { machine, store, leaves, key: Vec::new(), waiting, visiting: (0, 0), counted: 0 }
    }

    /// The number of `state`, which follows `from`.
    pub(super) fn number(&mut self, state: &Symbolic<M>, from: Option<&Expanding<'_, M>>) -> u32 {
        let Self { store, leaves, key, .. } = self;
        let before = from.map(|from| {
            (from.state.driver.model(), store.key(store.nodes[from.node as usize].state))
        });
        leaves.number(state.driver.model(), before, key);
        state.places.describe(state.driver.stopped(), key);
        state.driver.describe_date(key);
        store.state(key)
    }

    /// Adds a node, unless another includes it. [`keep`](Self::keep) must follow.
    pub(super) fn add(&mut self, state: u32, zone: &Matrix, origin: (u32, u32)) -> Option<u32> {
        self.store.add(state, zone, origin, |replaced| drop(self.waiting.take(replaced)))
    }

    /// Has the node that was just added wait for its turn.
    pub(super) fn keep(
        &mut self,
        state: Symbolic<M>,
        zone: &Matrix,
        from: Option<&Expanding<'_, M>>,
    ) {
        let kept = match from.filter(|_| self.waiting.len * self.state_bytes() > MOST_BYTES_WAITING)
        {
            Some(from) => WaitingState(from.state.clone(), Some(self.visiting)),
            None => WaitingState(Rc::new(state), None),
        };
        let is_new = Rc::strong_count(&kept.0) <= 2;
        self.waiting.push(kept, is_new, zone.width());
    }

    fn state_bytes(&self) -> usize {
        size_of::<Symbolic<M>>() + self.leaves.state_bytes()
    }

    fn zone(&self, node: u32, state: &Symbolic<M>) -> Matrix {
        Matrix::from_rows(self.store.rows(node, state.places.size()))
    }

    /// Visits every successor of every node.
    pub(super) fn walk(&mut self, goal: &mut dyn WalkGoal<M>, budget: &mut Budget<'_>) -> Flow {
        self.expand(None, goal, budget)?;
        while let Some((node, WaitingState(mut state, step))) = self.waiting.pop() {
            if let Some((of_move, nth)) = step {
                let zone = self.zone(self.store.nodes[node as usize].parent, &state);
                let (_, again) = self.machine.successor(Some((&state, &zone)), Some(of_move), nth);
                state = Rc::new(again.expect("a forkable model does the same again").0);
            }
            let zone = self.zone(node, &state);
            let from = Expanding { node, state: &state, zone: &zone };
            self.expand(Some(&from), goal, budget)?;
            goal.leave(self, &from, budget)?;
        }
        Continue(())
    }

    fn expand(
        &mut self,
        from: Option<&Expanding<'_, M>>,
        goal: &mut dyn WalkGoal<M>,
        budget: &mut Budget<'_>,
    ) -> Flow {
        let mut nth = 0;
        self.machine.successors(
            from.map(|from| (&**from.state, from.zone)),
            None,
            &mut |step, next| {
                let is_sibling = nth > 0 && self.visiting.0 == step.of_move;
                self.visiting = (step.of_move, if is_sibling { self.visiting.1 + 1 } else { 0 });
                if let Ok((state, _)) = &next {
                    self.spend(budget, state, 0)?;
                }
                nth += 1;
                goal.visit(self, (from, nth - 1), step, next)
            },
        )
    }

    /// Counts one step to `state`, and breaks off at a limit. `more` bytes are in use elsewhere.
    pub(super) fn spend(&self, budget: &mut Budget<'_>, state: &Symbolic<M>, more: usize) -> Flow {
        if !budget.is_due(state.places.size()) {
            return Continue(());
        }
        let waiting = self.waiting.bytes() + self.waiting.states * self.state_bytes();
        let bytes = self.store.bytes() + self.leaves.bytes() + waiting + more;
        let progress = Progress {
            states: self.counted,
            zones: self.store.zones,
            waiting: self.waiting.len,
            bytes,
            elapsed: budget.elapsed(),
        };
        if budget.allows(&progress) {
            return Continue(());
        }
        budget.growth = self.growth(state);
        Break(None)
    }

    /// What has been growing, as it is in the `last` state.
    fn growth(&self, last: &Symbolic<M>) -> Growth {
        let (states, (atomic, values)) = (self.store.states.len(), self.leaves.most_varied());
        if 2 * self.leaves.incomparable > states {
            return Growth::Messages;
        }
        if self.store.nodes.len() > 50 * states {
            return Growth::Zones;
        }
        match atomic {
            // One among others that are as varied is not the cause.
            _ if values.saturating_mul(values) < states || values < 16 => Growth::Combinations,
            None => Growth::Messages,
            Some(atomic) => {
                let (path, top) = (&self.machine.atomics[atomic].0, last.driver.part());
                let part = path.segments().iter().try_fold(top, |part, at| part.child(*at));
                Growth::Atomic {
                    path: path.to_string_or(top.name()),
                    states: values,
                    latest: format!("{:?}", part.unwrap_or(top)),
                }
            }
        }
    }
}
