//! The blocks of a diagram.

mod integral;
mod integrator;
mod sum;

pub use integrator::{
    Integrator, Integrator3, Integrator3Input, Integrator3Output, IntegratorInput, IntegratorOutput,
};
pub use sum::{Sum, Sum3, Sum3Input, Sum3Output, SumInput, SumOutput};
