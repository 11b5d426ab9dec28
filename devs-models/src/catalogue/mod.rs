//! The textbook models by which Vicino, Dalle and Wainer (2015) mark out Finite Forkable DEVS.
//!
//! Those here are forkable: no transition depends on the elapsed time but by comparing it. Three
//! more keep their schedule when an input comes, and are written in two ways. In [`subtracting`]
//! they store `sigma − e`, and are not forkable. In [`keeping`] they return `Next::Keep`, and are.

mod counters;
pub mod keeping;
mod memory;
mod ports;
pub mod subtracting;
mod threshold;

pub use counters::*;
pub use memory::*;
pub use ports::*;
pub use threshold::*;
