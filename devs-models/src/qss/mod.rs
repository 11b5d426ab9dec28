//! Quantised state systems: differential equations as discrete events.
//!
//! A variable takes a step when it has strayed by a *quantum* from what it last announced: a
//! constant in QSS1, a straight line in QSS2. State a whole [`System`] and run it as an [`Ode`], or
//! couple [`Integrator`]s and [`Sum`]s as a block diagram.

mod blocks;
mod ode;
mod system;
mod variable;

pub use blocks::{Integrator, IntegratorInput, IntegratorOutput, Sum, SumInput, SumOutput};
pub use ode::{Ode, OdeInput, OdeOutput};
pub use system::{Crossing, System, Threshold};
pub use variable::Signal;
pub(crate) use variable::{Order, Variable};
