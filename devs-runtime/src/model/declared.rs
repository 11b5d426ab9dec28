//! The ports and timers of an atomic model.

use core::hash::Hash;

use super::ports::{Payload, Ports};

/// What `#[atomic]` on a struct declares.
#[diagnostic::on_unimplemented(
    message = "the struct `{Self}` is not declared as an atomic model",
    label = "its struct has no `#[atomic]`, or a parameter lacks a bound",
    note = "put `#[atomic]` on the struct, as well as on the `impl`",
    note = "a type parameter needs `Payload` to go through a port, and `Debug + Send + Sync` to be in the state"
)]
pub trait Declared {
    /// The ports.
    type Ports: Ports;
    /// One variant for each `#[timer]` field.
    type Timer: Payload + Eq + Hash;
    /// The struct's name.
    const NAME: &'static str;
}

pub(crate) type InputOf<M> = <<M as Declared>::Ports as Ports>::Input;
pub(crate) type OutputOf<M> = <<M as Declared>::Ports as Ports>::Output;

/// The timer of a model that has none.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum NoTimer {}
