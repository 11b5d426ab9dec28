//! A cell with an inertial delay.

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Next, Outputs, Time};

use super::space::{Slots, take_in};
use super::{Cell, CellPorts, CellPortsOutput, CellSpace, Grid, Neighbours, Rule};

/// A cell that changes only if its [`Rule`] asks for the same state throughout the delay.
///
/// At most one change is pending, and another answer from the rule replaces it. So a pulse shorter
/// than the delay has no effect.
#[atomic(ports = CellPorts<R::State>)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct InertialCell<R: Rule> {
    rule: R,
    state: R::State,
    pending: Option<R::State>,
    /// Whether `pending` was set from outside, so that the rule cannot take it back.
    forced: bool,
    neighbours: Slots<R::State>,
}

impl<R: Rule> InertialCell<R> {
    #[inline]
    fn consult(&mut self) -> Next {
        let (next, delay) = self.rule.next(&self.state, Neighbours::new(&self.neighbours));
        if next == self.state {
            self.pending = None;
            Next::After(Time::NEVER)
        } else if self.pending.as_ref() == Some(&next) {
            Next::Keep
        } else {
            self.pending = Some(next);
            Next::After(delay)
        }
    }

    #[inline]
    fn commit(&mut self) {
        self.forced = false;
        if let Some(next) = self.pending.take() {
            self.state = next;
        }
    }
}

#[atomic(forkable)]
impl<R: Rule> Atomic for InertialCell<R> {
    fn start(&mut self) -> Time {
        self.consult().or(Time::NEVER)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.extend(self.pending.clone().map(CellPortsOutput::Changed));
    }

    fn internal(&mut self) -> Time {
        self.commit();
        self.consult().or(Time::NEVER)
    }

    fn external(&mut self, bag: Bag<Self>) -> Next {
        if let Some(state) = take_in(&mut self.neighbours, bag) {
            (self.pending, self.forced) = (Some(state), true);
        }
        if self.forced { Next::After(Time::ZERO) } else { self.consult() }
    }

    // The rule is asked once, when it can see everything that changed in this step.
    fn confluent(&mut self, bag: Bag<Self>) -> Time {
        self.commit();
        self.external(bag).or(Time::NEVER)
    }

    /// The state that the neighbours see.
    #[observe]
    pub fn state(&self) -> R::State {
        self.state.clone()
    }
}

impl<R: Rule> Cell for InertialCell<R> {
    type Shown = R::State;
}

impl<R: Rule, const D: usize> CellSpace<InertialCell<R>, D> {
    /// A space of [`InertialCell`]s. `initial` is as for [`from_fn`](Self::from_fn).
    pub fn inertial(
        grid: Grid<D>,
        rule: R,
        initial: impl Fn([usize; D]) -> R::State + Send + Sync + 'static,
    ) -> Self {
        Self::from_fn(grid, initial, move |state, neighbours| InertialCell {
            rule: rule.clone(),
            state,
            pending: None,
            forced: false,
            neighbours: Slots::from_iter(neighbours),
        })
    }
}
