//! A whole system of equations as one atomic.

mod course;
mod crossings;
mod plan;
#[cfg(feature = "serde")]
mod stored;

use std::fmt;

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Time};

use super::method::constructors;
use super::probes::checked_width;
use super::watch::CrossingWatch;
use super::{Crossing, QssMethod, System, Threshold, Variable};

/// Integrates a [`System`], with a quantum for each variable, and finds its crossings to the tick.
///
/// Each variable has its own steps, but a step evaluates the whole system. For a large sparse one,
/// use a [`SparseOde`](super::SparseOde).
///
/// ```
/// # use devs_models::qss::*;
/// # use devs_runtime::{Simulation, Time};
/// #[derive(Debug)]
/// struct Stiff;
///
/// impl System<2> for Stiff {
///     fn derivatives(&self, [slow, fast]: [f64; 2]) -> [f64; 2] {
///         [0.01 * fast, 2020.0 - 100.0 * (slow + fast)]
///     }
/// }
///
/// let mut sim = Simulation::new(Ode::liqss2(Stiff, [0.0, 20.0], [0.01; 2]));
/// sim.run_until(Time::secs(500))?;
/// assert!(sim.model().steps() < 60);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[atomic]
#[derive(Clone)]
pub struct Ode<S: System<N>, const N: usize> {
    /// The variable at a position jumps to a value.
    #[input]
    set: (usize, f64),
    /// A threshold has been reached.
    #[output]
    crossed: Crossing,
    system: S,
    /// Each with the delay from the last transition to its next step.
    variables: Vec<(Variable, Time)>,
    /// Each with the delay from the last transition to its crossing.
    thresholds: Vec<(Threshold, Time)>,
    steps: u64,
    search: Searching,
}

/// What the search for the next event keeps between transitions.
#[derive(Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Searching {
    narrowest: Option<f64>,
    /// The length of step to expect.
    span: f64,
    /// How many probes the last plan took, and all the plans that an input cut short.
    probed: u64,
    wasted: u64,
    /// Each variable's own Jacobian if it settled at its last step, and otherwise zero.
    settled: Vec<f64>,
    /// By the thresholds' positions.
    watches: Vec<CrossingWatch>,
}

impl<S: System<N>, const N: usize> Ode<S, N> {
    constructors! {
        "If a quantum is not finite and above zero.",
        (system: S, initial: [f64; N], quanta: [f64; N]): qss1 qss2 qss3 liqss1 liqss2 liqss3
    }

    /// Widens each quantum to this share of its variable's size, where that is more.
    ///
    /// # Panics
    /// If `share` is not in `0.0..1.0`.
    #[must_use]
    #[track_caller]
    pub fn relative_quantum(mut self, share: f64) -> Self {
        for (variable, _) in &mut self.variables {
            variable.set_relative(share);
        }
        self
    }

    /// Sets the narrowest feature of a rate or an indicator that is sure to be seen. By default it
    /// lasts 0.001, or a ten-thousandth of its date if that is longer.
    ///
    /// With a width set, a run to `NEVER` does not end while anything moves or the time is read.
    ///
    /// # Panics
    /// If `width` is zero or `NEVER`.
    #[must_use]
    #[track_caller]
    pub fn narrowest(mut self, width: Time) -> Self {
        self.search.narrowest = Some(checked_width(width));
        self
    }

    /// The system, in its present mode.
    pub fn system(&self) -> &S {
        &self.system
    }

    #[track_caller]
    fn new(method: QssMethod, system: S, initial: [f64; N], quanta: [f64; N]) -> Self {
        let variable = |i| (Variable::new(method, initial[i], quanta[i]), Time::NEVER);
        let variables = (0..N).map(variable).collect();
        Self { system, variables, thresholds: Vec::new(), steps: 0, search: Searching::default() }
    }

    fn method(&self) -> QssMethod {
        self.variables.first().map_or(QssMethod::Qss1, |(variable, _)| variable.method)
    }

    /// Moves on to now, takes the steps and crossings that are due, and tells if there were any.
    fn advance(&mut self, cx: &mut Cx<Self>) -> bool {
        let (now, elapsed, steps) = (cx.now(), cx.elapsed().exact(), self.steps);
        let reached = self.advance_to_thresholds(now, elapsed);
        self.take_steps(now, elapsed);
        if !reached.is_empty() {
            let crossed = self.cross(now, &reached, |each| cx.send(OdeOutput::Crossed(each)));
            crossed.unwrap_or_else(|error| cx.fail(error));
        }
        self.steps > steps || !reached.is_empty()
    }
}

#[atomic(uses(elapsed, send))]
impl<S: System<N>, const N: usize> Atomic for Ode<S, N> {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        self.read_thresholds();
        self.restart(cx.now(), [true; N]);
        self.plan(cx.now(), false)
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        let eventful = self.advance(cx);
        self.plan(cx.now(), eventful)
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.advance(cx);
        let mut jumped = [false; N];
        for OdeInput::Set((position, value)) in bag {
            match self.variables.get_mut(position) {
                Some((variable, _)) => {
                    variable.set(value);
                    jumped[position] = true;
                }
                None => cx.fail(format!("there is no variable {position} in a system of {N}")),
            }
        }
        self.search.wasted = self.search.wasted.saturating_add(self.search.probed);
        self.restart(cx.now(), jumped);
        Next::After(self.plan(cx.now(), true))
    }

    /// The variables now, between steps too.
    #[observe]
    fn state(&self, cx: &Cx<Self>) -> Vec<f64> {
        let elapsed = cx.elapsed().exact().as_secs_f64();
        self.variables.iter().map(|(each, _)| each.value_after(elapsed)).collect()
    }

    /// The variable at a position now.
    #[request]
    fn value(&self, position: usize, cx: &Cx<Self>) -> f64 {
        self.variables[position].0.value_after(cx.elapsed().exact().as_secs_f64())
    }

    /// How many times a variable has strayed by its quantum.
    #[observe]
    pub fn steps(&self) -> u64 {
        self.steps
    }
}

/// Traces show this text and checkpoints are recognised by it, so it is fixed.
impl<S: fmt::Debug + System<N>, const N: usize> fmt::Debug for Ode<S, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ode")
            .field("system", &self.system)
            .field("variables", &self.variables)
            .field("thresholds", &self.thresholds)
            .field("steps", &self.steps)
            .finish()
    }
}
