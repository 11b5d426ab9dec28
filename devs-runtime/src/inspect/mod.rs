//! Looking at a running model from outside, without knowing its type.

mod description;
pub(crate) mod hooks;
mod monitor;
mod part;

pub use description::{Coupling, CouplingKind, Description, End, Function, Port};
pub use monitor::{Event, EventKind, Monitor, TransitionKind};
pub use part::{Component, Part};
