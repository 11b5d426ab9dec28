//! Quantised state systems: differential equations as discrete events.
//!
//! A variable takes a step when it has strayed by a *quantum* from what it last announced: a
//! constant, a straight line or a parabola, by the method's order. State a small [`System`] and run
//! it as an [`Ode`], state a large [`SparseSystem`] and run it as a [`SparseOde`], or couple
//! [`Integrator`]s and [`Sum`]s as a block diagram.

mod blocks;
mod crowding;
mod expiry;
mod forecast;
mod implicit;
mod method;
mod ode;
mod probes;
mod roots;
mod signal;
mod sparse;
#[cfg(feature = "serde")]
mod stored;
mod system;
mod threshold;
mod variable;
mod watch;

pub use blocks::{
    Integrator, Integrator3, Integrator3Input, Integrator3Output, IntegratorInput,
    IntegratorOutput, Sum, Sum3, Sum3Input, Sum3Output, SumInput, SumOutput,
};
pub(crate) use method::QssMethod;
pub use ode::{Ode, OdeInput, OdeOutput};
pub use signal::{Signal, Signal3};
pub use sparse::{
    SparseOde, SparseOdeInput, SparseOdeOutput, SparseState, SparseStateMut, SparseSystem,
};
pub use system::{Crossing, Moment, System};
pub use threshold::Threshold;
pub(crate) use variable::Variable;
