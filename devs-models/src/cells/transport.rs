//! A cell with a transport delay.

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Outputs, Time};

use super::space::{Slots, take_in};
use super::{Cell, CellPorts, CellPortsOutput, CellSpace, Grid, Neighbours, Rule};

/// A cell in which every new answer of its [`Rule`] takes effect after its delay.
///
/// Any number of changes may be on their way, so a short pulse comes through whole. Of several that
/// are due at one date, the last decided wins.
#[atomic(ports = CellPorts<R::State>)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct TransportCell<R: Rule> {
    /// The change with this number is due.
    #[timer]
    due: u64,
    rule: R,
    state: R::State,
    /// The changes on their way with their numbers, in the order decided.
    travelling: Vec<(u64, R::State)>,
    /// The change that goes out in the next step.
    arrived: Option<R::State>,
    neighbours: Slots<R::State>,
}

impl<R: Rule> TransportCell<R> {
    fn consult(&mut self, cx: &mut Cx<Self>) {
        let (next, delay) = self.rule.next(&self.state, Neighbours::new(&self.neighbours));
        let last = self.travelling.last();
        if next != *last.map_or(&self.state, |(_, state)| state) && !delay.is_never() {
            let number = last.map_or(0, |(number, _)| number + 1);
            self.travelling.push((number, next));
            cx.set_timer(delay, TransportCellTimer::Due(number));
        }
    }

    fn commit(&mut self) {
        if let Some(next) = self.arrived.take() {
            self.state = next;
        }
    }
}

#[atomic(forkable)]
impl<R: Rule> Atomic for TransportCell<R> {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.consult(cx);
        Time::NEVER
    }

    fn timer(&mut self, TransportCellTimer::Due(due): TransportCellTimer) -> Next {
        let position = self.travelling.partition_point(|(number, _)| *number < due);
        self.arrived = Some(self.travelling.remove(position).1);
        Next::After(Time::ZERO)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        let changed = self.arrived.as_ref().filter(|&next| *next != self.state);
        out.extend(changed.cloned().map(CellPortsOutput::Changed));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.commit();
        self.consult(cx);
        Time::NEVER
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        if let Some(state) = take_in(&mut self.neighbours, bag) {
            for (number, _) in self.travelling.drain(..) {
                cx.cancel_timer(TransportCellTimer::Due(number));
            }
            self.arrived = Some(state);
        }
        if self.arrived.is_some() {
            return Next::After(Time::ZERO);
        }
        self.consult(cx);
        Next::After(Time::NEVER)
    }

    // The rule is asked once, when it can see everything that changed in this step.
    fn confluent(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Time {
        self.commit();
        self.external(bag, cx).or(Time::NEVER)
    }

    /// The state that the neighbours see.
    #[observe]
    pub fn state(&self) -> R::State {
        self.state.clone()
    }
}

impl<R: Rule> Cell for TransportCell<R> {
    type Shown = R::State;
}

impl<R: Rule, const D: usize> CellSpace<TransportCell<R>, D> {
    /// A space of [`TransportCell`]s. `initial` is as for [`from_fn`](Self::from_fn).
    pub fn transport(
        grid: Grid<D>,
        rule: R,
        initial: impl Fn([usize; D]) -> R::State + Send + Sync + 'static,
    ) -> Self {
        Self::from_fn(grid, initial, move |state, neighbours| TransportCell {
            rule: rule.clone(),
            state,
            travelling: Vec::new(),
            arrived: None,
            neighbours: Slots::from_iter(neighbours),
        })
    }
}
