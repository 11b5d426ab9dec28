//! From a message to its receivers, and from a question to its answer.

pub(crate) mod pending;
pub(crate) mod ports;
pub(crate) mod questions;
pub(crate) mod queue;
