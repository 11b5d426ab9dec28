//! A whole system of equations as one atomic.

use std::array::from_fn;

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Time};

use super::variable::rise;
use super::{Crossing, Order, Signal, System, Threshold, Variable};

/// Integrates a [`System`] by QSS1 or QSS2, and finds its crossings to the tick.
///
/// Each variable has its own steps, but a step evaluates the whole system. For a large sparse one,
/// use [`Integrator`](super::Integrator)s or a [`QssCell`](crate::cells::QssCell) space.
#[atomic]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
}

impl<S: System<N>, const N: usize> Ode<S, N> {
    /// First order, with a quantum for each variable. Steps grow as 1/quantum.
    ///
    /// # Panics
    /// If a quantum is not finite and above zero.
    pub fn qss1(system: S, initial: [f64; N], quanta: [f64; N]) -> Self {
        Self::new(Order::First, system, initial, quanta)
    }

    /// Second order, with a quantum for each variable. Steps grow as 1/√quantum.
    ///
    /// # Panics
    /// If a quantum is not finite and above zero.
    pub fn qss2(system: S, initial: [f64; N], quanta: [f64; N]) -> Self {
        Self::new(Order::Second, system, initial, quanta)
    }

    /// The system, in its present mode.
    pub fn system(&self) -> &S {
        &self.system
    }

    fn new(order: Order, system: S, initial: [f64; N], quanta: [f64; N]) -> Self {
        let variable = |i| (Variable::new(order, initial[i], quanta[i]), Time::NEVER);
        Self { system, variables: (0..N).map(variable).collect(), thresholds: Vec::new(), steps: 0 }
    }

    fn read_thresholds(&mut self) {
        let thresholds = self.system.thresholds();
        for Threshold { variable, .. } in &thresholds {
            assert!(*variable < N, "a threshold watches variable {variable} of a system of {N}");
        }
        self.thresholds = thresholds.into_iter().map(|each| (each, Time::NEVER)).collect();
    }

    /// The derivatives, `time` from now along the quantised lines.
    fn evaluate(&self, time: f64) -> [f64; N] {
        self.system.derivatives(from_fn(|i| {
            let line = self.variables[i].0.quantised();
            line.value + line.slope * time
        }))
    }

    /// Starts the quantised lines anew, after the state or the mode has jumped.
    fn restart(&mut self) {
        self.variables.iter_mut().for_each(|(variable, _)| variable.quantise());
        let rates = self.evaluate(0.0);
        for ((variable, _), rate) in self.variables.iter_mut().zip(rates) {
            variable.drive(rate.into());
            variable.quantise();
        }
    }

    /// Moves on by `elapsed`, and takes the steps and crossings that are then due.
    fn advance(&mut self, elapsed: Time, cx: &mut Cx<Self>) {
        let mut reached = Vec::new();
        for (position, (threshold, due)) in self.thresholds.iter().enumerate() {
            let variable = &self.variables[threshold.variable].0;
            let short = |value: f64| threshold.sign * (value - threshold.level) < 0.0;
            // Rounding can take a slow variable over just before its date.
            if *due == elapsed || short(variable.value) && !short(variable.after(elapsed).value) {
                reached.push((position, *threshold));
            }
        }
        for (variable, due) in &mut self.variables {
            variable.advance(elapsed);
            if *due == elapsed {
                variable.quantise();
                self.steps += 1;
            }
        }
        if reached.is_empty() {
            return;
        }
        let mut state: [f64; N] = from_fn(|i| self.variables[i].0.value);
        // The date was rounded up to a tick, so the variable is a little beyond.
        reached.iter().for_each(|(_, each)| state[each.variable] = each.level);
        for (threshold, _) in reached {
            cx.send(OdeOutput::Crossed(Crossing { threshold, state: state.into() }));
            self.system.cross(threshold, &mut state);
        }
        self.variables.iter_mut().zip(state).for_each(|((variable, _), value)| variable.set(value));
        self.read_thresholds();
        self.restart();
    }

    /// Evaluates the system, and gives the delay to the next step or crossing.
    fn plan(&mut self) -> Time {
        let rates = self.evaluate(0.0);
        // The time in which the fastest quantised line moves by a quantum; infinite in QSS1.
        let paces =
            self.variables.iter().map(|(each, _)| each.quantum / each.quantised().slope.abs());
        let pace = paces.fold(f64::INFINITY, f64::min);
        let later = if pace.is_finite() { self.evaluate(pace / 16.0) } else { rates };
        let mut next = Time::NEVER;
        for (i, (variable, due)) in self.variables.iter_mut().enumerate() {
            variable.drive(Signal { value: rates[i], slope: (later[i] - rates[i]) * 16.0 / pace });
            *due = variable.next_step();
            next = next.min(*due);
        }
        for (Threshold { variable, level, sign }, due) in &mut self.thresholds {
            let (Variable { value, derivative, .. }, sign) = (&self.variables[*variable].0, *sign);
            *due = rise(sign * (value - *level), sign * derivative.value, sign * derivative.slope);
            next = next.min(*due);
        }
        if pace.is_finite() { self.while_linear(next) } else { next }
    }

    /// As much of `delay` as the derivatives stay near their straight lines.
    ///
    /// Without this, a variable that moves in a straight line, as time does, would never take a
    /// step, and what depends on it in a curve would never be evaluated again.
    fn while_linear(&self, delay: Time) -> Time {
        const FAR: Time = Time::secs(1 << 20);
        let holds = |delay: Time| {
            let (time, rates) = (delay.as_secs_f64(), self.evaluate(delay.as_secs_f64()));
            self.variables.iter().zip(rates).all(|((variable, _), rate)| {
                (rate - variable.derivative.after(delay).value).abs() * time <= variable.quantum
            })
        };
        let (mut safe, mut tried) = (delay, delay.min(FAR));
        while tried > Time::TICK && !(holds(tried) && holds(tried / 3)) {
            tried /= 2;
            safe = tried;
        }
        safe
    }
}

#[atomic(uses(elapsed, send))]
impl<S: System<N>, const N: usize> Atomic for Ode<S, N> {
    fn start(&mut self) -> Time {
        self.read_thresholds();
        self.restart();
        self.plan()
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.advance(cx.elapsed().exact(), cx);
        self.plan()
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.advance(cx.elapsed().exact(), cx);
        for OdeInput::Set((position, value)) in bag {
            match self.variables.get_mut(position) {
                Some((variable, _)) => variable.set(value),
                None => cx.fail(format!("there is no variable {position} in a system of {N}")),
            }
        }
        self.restart();
        Next::After(self.plan())
    }

    /// The variables now, between steps too.
    #[observe]
    fn state(&self, cx: &Cx<Self>) -> Vec<f64> {
        self.variables.iter().map(|(each, _)| each.after(cx.elapsed().exact()).value).collect()
    }

    /// The variable at a position now.
    #[request]
    fn value(&self, position: usize, cx: &Cx<Self>) -> f64 {
        self.variables[position].0.after(cx.elapsed().exact()).value
    }

    /// How many times a variable has strayed by its quantum.
    #[observe]
    pub fn steps(&self) -> u64 {
        self.steps
    }
}
