//! The walk through every state and zone, which each kind of search shares.

use std::collections::VecDeque;
use std::ops::ControlFlow::{Break, Continue};

use devs_runtime::{Model, StateEq};

use super::budget::{Budget, Growth, Progress};
use super::leaves::Leaves;
use super::machine::{Flow, Machine, StepTaken, Successor, Symbolic};
use super::matrix::Matrix;
use super::store::{NONE, Store};

/// What the walk has seen.
pub(super) struct Reached<'a, M: Model> {
    pub(super) machine: &'a Machine<'a, M>,
    pub(super) store: Store,
    pub(super) leaves: Leaves<M::State>,
    key: Vec<u32>,
    /// For each node, its state until it has been expanded or replaced.
    waiting: Vec<Option<Box<Symbolic<M>>>>,
    queue: VecDeque<u32>,
    unexpanded: usize,
    /// How many states can end a date.
    pub(super) counted: usize,
}

/// A node whose successors are being visited.
pub(super) struct Expanding<'a, M: Model> {
    pub(super) node: u32,
    pub(super) state: &'a Symbolic<M>,
    pub(super) zone: &'a Matrix,
}

/// What is looked for on the way.
pub(super) trait Goal<M: Model> {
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

/// Where the `nth` successor of `from` is, for [`Store::way_to`].
pub(super) fn origin<M: Model>((from, nth): (Option<&Expanding<'_, M>>, u32)) -> (u32, u32) {
    (from.map_or(NONE, |from| from.node), nth)
}

impl<'a, M: Model<State: Clone + StateEq>> Reached<'a, M> {
    pub(super) fn new(machine: &'a Machine<'a, M>) -> Self {
        let (key, waiting, queue) = Default::default();
        Self {
            machine,
            store: Store::new(),
            leaves: Leaves::new(),
            key,
            waiting,
            queue,
            unexpanded: 0,
            counted: 0,
        }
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
        let mut has_descendants = false;
        let node = self.store.add(state, zone, origin, |replaced| {
            match self.waiting[replaced as usize].take() {
                Some(_) => self.unexpanded -= 1,
                None => has_descendants = true,
            }
        })?;
        self.waiting.push(None);
        // The sooner the descendants of a smaller zone are replaced too, the fewer they are.
        if has_descendants {
            self.queue.push_front(node)
        } else {
            self.queue.push_back(node)
        }
        Some(node)
    }

    pub(super) fn keep(&mut self, node: u32, state: Symbolic<M>) {
        self.waiting[node as usize] = Some(Box::new(state));
        self.unexpanded += 1;
    }

    /// Visits every successor of every node, breadth first.
    pub(super) fn walk(&mut self, goal: &mut dyn Goal<M>, budget: &mut Budget<'_>) -> Flow {
        self.expand(None, goal, budget)?;
        while let Some(node) = self.queue.pop_front() {
            let Some(state) = self.waiting[node as usize].take() else { continue };
            self.unexpanded -= 1;
            let zone = Matrix::from_rows(self.store.rows(node, state.places.size()));
            let from = Expanding { node, state: &state, zone: &zone };
            self.expand(Some(&from), goal, budget)?;
            goal.leave(self, &from, budget)?;
        }
        Continue(())
    }

    fn expand(
        &mut self,
        from: Option<&Expanding<'_, M>>,
        goal: &mut dyn Goal<M>,
        budget: &mut Budget<'_>,
    ) -> Flow {
        let mut nth = 0;
        self.machine.successors(from.map(|from| (from.state, from.zone)), &mut |step, next| {
            if let Ok((state, _)) = &next {
                self.spend(budget, state, 0)?;
            }
            nth += 1;
            goal.visit(self, (from, nth - 1), step, next)
        })
    }

    /// Counts one step to `state`, and breaks off at a limit. `more` bytes are in use elsewhere.
    pub(super) fn spend(&self, budget: &mut Budget<'_>, state: &Symbolic<M>, more: usize) -> Flow {
        if !budget.is_due(state.places.size()) {
            return Continue(());
        }
        let each = size_of::<Symbolic<M>>() + self.leaves.state_bytes();
        let bytes = self.store.bytes()
            + self.leaves.bytes()
            + size_of_val(&*self.waiting)
            + self.unexpanded * each
            + more;
        let progress = Progress {
            states: self.counted,
            zones: self.store.zones,
            waiting: self.unexpanded,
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
                    path: path.or(top.name()),
                    states: values,
                    latest: format!("{:?}", part.unwrap_or(top)),
                }
            }
        }
    }
}
