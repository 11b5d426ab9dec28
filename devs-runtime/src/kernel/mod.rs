//! The abstract simulators: one for an atomic, one for a coupled model, one for a collection.
//!
//! A step has three passes over the imminent part of the tree. `prepare` routes outputs within
//! each coupled model, innermost first, which gives bags their order. `emit` hands a model's
//! outputs to its parent. `transition` runs the transitions and reschedules.
//!
//! Every pass is compiled twice. With `PLAIN` it is Parallel DEVS with nobody watching; without,
//! it looks at the [`Step`](step::Step) for the mode, a monitor and a judge.
//!
//! The passes are forced inline only in optimised builds. In others that would make each level's
//! stack frame huge, and limit the depth of nesting.

pub(crate) mod choice;
pub(crate) mod collection;
pub(crate) mod component;
pub(crate) mod coordinator;
pub(crate) mod desk;
pub(crate) mod dynamic;
pub(crate) mod fault;
pub(crate) mod ledger;
mod line;
pub(crate) mod links;
pub(crate) mod nesting;
pub(crate) mod node;
pub(crate) mod numbering;
pub(crate) mod questions;
pub(crate) mod routing;
pub(crate) mod same;
mod schedule;
pub(crate) mod simulator;
pub(crate) mod spread;
pub(crate) mod step;
#[cfg(feature = "serde")]
pub(crate) mod stored;
pub(crate) mod wrappers;
