//! The ports and timers of an atomic model.

use core::hash::Hash;

use super::ports::{Payload, Ports};

/// What `#[atomic]` on a struct declares.
#[diagnostic::on_unimplemented(
    message = "the struct `{Self}` is not declared as an atomic model",
    label = "put `#[atomic]` on the struct, as well as on the `impl`",
    note = "if it is there, a type parameter lacks a bound: it needs `Payload` to go through a port, and `Debug + Send + Sync` to be in the state"
)]
pub trait Declared {
    /// The ports.
    type Ports: Ports;
    /// One variant for each `#[timer]` field.
    type Timer: Payload + Eq + Hash;
    /// The struct's name.
    const NAME: &'static str;
    /// Zero, or the error of a field that cannot go to another thread.
    const __CHECKED: usize = 0;
}

pub(crate) type InputOf<M> = <<M as Declared>::Ports as Ports>::Input;
pub(crate) type OutputOf<M> = <<M as Declared>::Ports as Ports>::Output;

/// The timer of a model that has none.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum NoTimer {}
