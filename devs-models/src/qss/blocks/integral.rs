//! The behaviour that the integrators of every order share.

use std::fmt;

use devs_runtime::Time;

use crate::qss::{QssMethod, Signal3, Variable};

#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(from = "stored::Integrator", into = "stored::Integrator"))]
pub(super) struct Integral {
    pub(super) variable: Variable,
    pub(super) steps: u64,
    /// Whether the first value, or one that was reset, has yet to go out.
    fresh: bool,
    feedback: Feedback,
}

/// A block does not know its equation. An implicit one learns how the derivative depends on its
/// output from the derivatives that come back at the date of a step. A wrong guess costs steps, but
/// the output stays within its quantum.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Feedback {
    jacobian: f64,
    /// How far the output jumped at this date, or zero if there is nothing to learn.
    shift: f64,
}

/// `DEGREE` is the highest order of the block, so that a lower one spends nothing on curvatures.
impl Integral {
    #[track_caller]
    pub(super) fn new(method: QssMethod, initial: f64, quantum: f64) -> Self {
        let variable = Variable::new(method, initial, quantum);
        Self { variable, steps: 0, fresh: true, feedback: Feedback::default() }
    }

    /// What a step after `elapsed` announces.
    #[inline]
    pub(super) fn announcement<const DEGREE: usize>(&self, elapsed: Time) -> Signal3 {
        let mut later = self.clone();
        later.quantise::<DEGREE>(elapsed);
        later.variable.quantised
    }

    #[inline]
    pub(super) fn step<const DEGREE: usize>(&mut self, elapsed: Time) -> Time {
        self.quantise::<DEGREE>(elapsed);
        self.steps += 1;
        self.fresh = false;
        self.variable.next_step(DEGREE)
    }

    #[inline(always)]
    fn quantise<const DEGREE: usize>(&mut self, elapsed: Time) {
        self.advance::<DEGREE>(elapsed);
        let Self { variable, feedback, .. } = self;
        if self.fresh || !variable.method.is_implicit() {
            return variable.quantise();
        }
        let before = variable.quantised.value;
        variable.quantise_implicitly(variable.method.order(), feedback.jacobian);
        let shift = variable.quantised.value - before;
        if shift.abs() > variable.quantum() / 64.0 {
            *feedback = Feedback { jacobian: 0.0, shift };
        }
    }

    #[inline(always)]
    pub(super) fn advance<const DEGREE: usize>(&mut self, elapsed: Time) {
        self.variable.advance_by(DEGREE, elapsed.as_secs_f64());
        if elapsed > Time::ZERO {
            self.feedback.shift = 0.0;
        }
    }

    #[inline]
    pub(super) fn drive(&mut self, derivative: Signal3) {
        let Feedback { jacobian, shift } = &mut self.feedback;
        if *shift != 0.0 {
            *jacobian += (derivative.value - self.variable.derivative.value) / *shift;
        }
        self.variable.drive(derivative);
    }

    pub(super) fn reset(&mut self, value: f64) {
        self.variable.set(value);
        (self.fresh, self.feedback.shift) = (true, 0.0);
    }

    #[inline]
    pub(super) fn next_step<const DEGREE: usize>(&self) -> Time {
        if self.fresh { Time::ZERO } else { self.variable.next_step(DEGREE) }
    }

    /// Traces show this text and checkpoints are recognised by it, so it is fixed.
    pub(super) fn show(&self, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(name)
            .field("variable", &self.variable)
            .field("steps", &self.steps)
            .field("fresh", &self.fresh)
            .finish()
    }
}

#[cfg(feature = "serde")]
mod stored {
    use super::{Feedback, Integral};
    use crate::qss::stored::StoredVariable;

    #[derive(serde::Serialize, serde::Deserialize)]
    pub(super) struct Integrator {
        variable: StoredVariable<Feedback>,
        steps: u64,
        fresh: bool,
    }

    impl From<Integral> for Integrator {
        fn from(Integral { variable, steps, fresh, feedback }: Integral) -> Self {
            Self { variable: StoredVariable::new(&variable, feedback), steps, fresh }
        }
    }

    impl From<Integrator> for Integral {
        fn from(Integrator { variable, steps, fresh }: Integrator) -> Self {
            let (variable, feedback) = variable.open();
            Self { variable, steps, fresh, feedback }
        }
    }
}
