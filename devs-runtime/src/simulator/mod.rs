//! The abstract simulators: one for an atomic, one for a coupled model, one for a collection.
//!
//! A step has three passes over the imminent part of the tree. `prepare` routes outputs within
//! each coupled model, innermost first, which gives bags their order. `emit` hands a model's
//! outputs to its parent. `transition` runs the transitions and reschedules. Read `root`, then
//! `protocol`, `coupled` and `atomic`.
//!
//! Every pass is compiled twice. With `PLAIN` it is Parallel DEVS with nobody listening; without,
//! it looks at the [`Step`](step::Step) for the mode, the listeners and an oracle.
//!
//! The passes are forced inline only in optimised builds. In others that would make each level's
//! stack frame huge, and limit the depth of nesting.

pub(crate) mod atomic;
pub(crate) mod choice;
pub(crate) mod collection;
pub(crate) mod component;
pub(crate) mod coupled;
pub(crate) mod fault;
pub(crate) mod listeners;
pub(crate) mod many;
pub(crate) mod nesting;
pub(crate) mod numbering;
#[cfg(feature = "std")]
mod prefetch;
pub(crate) mod protocol;
pub(crate) mod root;
mod schedule;
pub(crate) mod signals;
pub(crate) mod step;
#[cfg(feature = "std")]
mod wide;
pub(crate) mod wrappers;
