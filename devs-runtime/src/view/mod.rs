//! Watching a run from outside: views of `#[observe]` functions, summaries, and traces.
//!
//! Nothing here can change a model. Each is a [`Monitor`](crate::inspect::Monitor), for
//! [`Simulation::watched`](crate::Simulation::watched).

#[cfg_attr(not(feature = "serde"), expect(dead_code, reason = "only a `DynSimulation` adds any"))]
pub(crate) mod kept;
mod nearest;
mod pattern;
mod request;
mod sampler;
mod series;
mod summary;
mod test_bench;
mod tracer;

pub use pattern::{Pattern, PatternError};
pub use request::View;
pub use sampler::{Sample, Views};
pub use summary::{Summaries, Summary};
pub use test_bench::TestBench;
pub use tracer::Tracer;
