//! The blocks of a diagram.

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Outputs, Time};

use super::{Order, Signal, Variable};

/// Integrates its input. It announces its value at the start, and again whenever it has strayed by
/// a quantum from what it announced.
#[atomic]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Integrator {
    /// The derivative from now on; zero at first.
    #[input]
    derivative: Signal,
    /// Jumps to a value.
    #[input]
    reset: f64,
    /// The quantised value from now on.
    #[output]
    quantised: Signal,
    variable: Variable,
    steps: u64,
    /// Whether the first value, or one that was reset, has yet to go out.
    fresh: bool,
}

impl Integrator {
    /// A first-order integrator, whose output is piecewise constant.
    ///
    /// # Panics
    /// If `quantum` is not finite and above zero.
    #[must_use]
    #[track_caller]
    pub fn qss1(initial: f64, quantum: f64) -> Self {
        Self { variable: Variable::new(Order::First, initial, quantum), steps: 0, fresh: true }
    }

    /// A second-order integrator, whose output is piecewise linear.
    ///
    /// # Panics
    /// If `quantum` is not finite and above zero.
    #[must_use]
    #[track_caller]
    pub fn qss2(initial: f64, quantum: f64) -> Self {
        Self { variable: Variable::new(Order::Second, initial, quantum), steps: 0, fresh: true }
    }
}

#[atomic]
impl Atomic for Integrator {
    fn start(&mut self) -> Time {
        Time::ZERO
    }

    fn output(&self, out: &mut Outputs<Self>, cx: &Cx<Self>) {
        out.send(IntegratorOutput::Quantised(self.variable.after(cx.elapsed().exact())));
    }

    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.variable.advance(cx.elapsed().exact());
        self.variable.quantise();
        self.steps += 1;
        self.fresh = false;
        self.variable.next_step()
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.variable.advance(cx.elapsed().exact());
        for input in bag {
            match input {
                IntegratorInput::Derivative(derivative) => self.variable.drive(derivative),
                IntegratorInput::Reset(value) => {
                    self.variable.set(value);
                    self.fresh = true;
                }
            }
        }
        Next::After(if self.fresh { Time::ZERO } else { self.variable.next_step() })
    }

    /// The value now, between steps too.
    #[observe]
    fn value(&self, cx: &Cx<Self>) -> f64 {
        self.variable.after(cx.elapsed().exact()).value
    }

    /// How many values it has announced.
    #[observe]
    pub fn steps(&self) -> u64 {
        self.steps
    }
}

/// A constant plus a weighted sum of signals, sent at the start and whenever one of them changes.
#[atomic]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Sum {
    /// The signal for the weight at a position; zero at first.
    #[input]
    term: (usize, Signal),
    /// The sum from now on.
    #[output]
    total: Signal,
    constant: f64,
    terms: Vec<(f64, Signal)>,
}

impl Sum {
    /// A sum with one term for each weight.
    pub fn new(weights: impl IntoIterator<Item = f64>) -> Self {
        let terms = weights.into_iter().map(|weight| (weight, Signal::default())).collect();
        Self { constant: 0.0, terms }
    }

    /// Adds `constant` to the sum.
    #[must_use]
    pub fn plus(self, constant: f64) -> Self {
        Self { constant: self.constant + constant, ..self }
    }
}

#[atomic]
impl Atomic for Sum {
    fn start(&mut self) -> Time {
        Time::ZERO
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let (elapsed, count) = (cx.elapsed().exact(), self.terms.len());
        self.terms.iter_mut().for_each(|(_, signal)| *signal = signal.after(elapsed));
        for SumInput::Term((position, signal)) in bag {
            match self.terms.get_mut(position) {
                Some(term) => term.1 = signal,
                None => cx.fail(format!("there is no term {position} in a sum of {count}")),
            }
        }
        Next::After(Time::ZERO)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        let mut total = Signal::from(self.constant);
        for (weight, signal) in &self.terms {
            total.value += weight * signal.value;
            total.slope += weight * signal.slope;
        }
        out.send(SumOutput::Total(total));
    }
}
