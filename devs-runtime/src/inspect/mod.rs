//! Looking at a running model from outside, without knowing its type.

#[cfg(feature = "std")]
pub(crate) mod changes;
mod description;
pub(crate) mod hooks;
mod monitor;
mod part;
pub(crate) mod simulators;

pub use description::{Coupling, CouplingKind, Description, End, Function, Port};
pub use hooks::Outline;
pub use monitor::{Event, EventKind, Monitor, TransitionKind};
pub use part::{Component, Part};
