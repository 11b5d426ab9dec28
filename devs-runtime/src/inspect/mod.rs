//! Looking at a running model from outside, without knowing its type.

#[cfg(feature = "std")]
pub(crate) mod changes;
#[cfg(feature = "std")]
pub(crate) mod description;
pub(crate) mod hooks;
mod monitor;
#[cfg(feature = "std")]
mod monitors;
mod part;
pub(crate) mod simulators;
#[cfg(feature = "std")]
mod warnings;

#[cfg(feature = "std")]
pub use description::{
    Coupling, CouplingKind, DeclaredComponent, Description, End, Function, Outline, Port,
};
pub use monitor::{Event, EventKind, Monitor, TransitionKind};
pub use part::{Component, Part};

#[cfg(feature = "serde")]
pub use crate::value::shape::TypeShape;
#[cfg(feature = "std")]
pub use warnings::{WiringWarning, WiringWarningKind};
