//! Cell-QSS: a cell that integrates a flow between it and its neighbours.

use std::fmt::Debug;

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Outputs, Time};

use super::space::take_in;
use super::{Cell, CellPorts, CellPortsOutput, CellSpace, Grid, Neighbours};
use crate::qss::{QssMethod, Variable};

/// A partial differential equation, made discrete in space.
pub trait Flow: Clone + Debug + Send + Sync + 'static {
    /// How fast a cell's value changes, given its own and its neighbours' quantised values.
    fn rate(&self, value: f64, neighbours: Neighbours<'_, f64>) -> f64;
}

/// A cell that integrates its [`Flow`] by QSS1, and tells its neighbours whenever it has moved by a
/// quantum.
#[atomic(ports = CellPorts<f64>)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct QssCell<F: Flow> {
    flow: F,
    variable: Variable,
    /// Whether a value that was set from outside has yet to go out.
    forced: bool,
    neighbours: Box<[Option<f64>]>,
}

impl<F: Flow> QssCell<F> {
    fn plan(&mut self) -> Time {
        let rate =
            self.flow.rate(self.variable.quantised().value, Neighbours::new(&self.neighbours));
        self.variable.drive(rate.into());
        if self.forced { Time::ZERO } else { self.variable.next_step(1) }
    }
}

#[atomic]
impl<F: Flow> Atomic for QssCell<F> {
    fn start(&mut self) -> Time {
        self.plan()
    }

    fn output(&self, out: &mut Outputs<Self>, cx: &Cx<Self>) {
        let mut variable = self.variable.clone();
        variable.advance_by(1, cx.elapsed().exact().as_secs_f64());
        out.send(CellPortsOutput::Changed(variable.value_after(0.0)));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.variable.advance_by(1, cx.elapsed().exact().as_secs_f64());
        self.variable.quantise();
        self.forced = false;
        self.plan()
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.variable.advance_by(1, cx.elapsed().exact().as_secs_f64());
        if let Some(value) = take_in(&mut self.neighbours, bag) {
            self.variable.set(value);
            self.forced = true;
        }
        Next::After(self.plan())
    }

    /// The value now, between steps too.
    #[observe]
    fn state(&self, cx: &Cx<Self>) -> f64 {
        self.variable.value_after(cx.elapsed().exact().as_secs_f64())
    }
}

impl<F: Flow> Cell for QssCell<F> {
    type Shown = f64;
}

impl<F: Flow, const D: usize> CellSpace<QssCell<F>, D> {
    /// A space of [`QssCell`]s. `initial` is as for [`from_fn`](Self::from_fn).
    ///
    /// # Panics
    /// If `quantum` is not finite and above zero.
    #[track_caller]
    pub fn qss(
        grid: Grid<D>,
        flow: F,
        quantum: f64,
        initial: impl Fn([usize; D]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let zero = Variable::new(QssMethod::Qss1, 0.0, quantum);
        Self::from_fn(grid, initial, move |value, neighbours| {
            let mut variable = zero.clone();
            variable.set(value);
            QssCell { flow: flow.clone(), variable, forced: false, neighbours }
        })
    }
}
