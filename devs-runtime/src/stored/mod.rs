//! A simulation through serde, and a binary format that knows the shape of what it holds.

mod atomic;
pub(crate) mod binary;
pub(crate) mod parts;
mod simulation;
