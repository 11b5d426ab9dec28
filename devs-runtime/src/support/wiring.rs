//! What `coupled!` asks the compiler, each question with the message that a modeller should see.
//!
//! The compiler quotes these items in its errors, so they are written out and not made by a macro.

use crate::routing::ports::{InputPort, OutputPort, Port, PortField};
use crate::routing::questions::Function;

/// A port that can be a coupling's sender.
#[diagnostic::on_unimplemented(
    message = "a coupling cannot start at a component's input port",
    label = "this is an input; the left of `->` needs an output of the component"
)]
pub trait Sender<E, T, const N: usize> {}

impl<E, T, const N: usize> Sender<E, T, N> for OutputPort<E, T, N> {}

/// A port that can be a coupling's receiver.
#[diagnostic::on_unimplemented(
    message = "a coupling cannot end at a component's output port",
    label = "this is an output; the right of `->` needs an input of the component"
)]
pub trait Receiver<E, T, const N: usize> {}

impl<E, T, const N: usize> Receiver<E, T, N> for InputPort<E, T, N> {}

/// A port that can be a coupling's own input.
#[diagnostic::on_unimplemented(
    message = "a coupling cannot start at the coupled model's own output port",
    label = "this is an output; `self` on the left of `->` needs an input"
)]
pub trait OwnInput<E, T, const N: usize> {}

impl<E, T, const N: usize> OwnInput<E, T, N> for InputPort<E, T, N> {}

/// A port that can be a coupling's own output.
#[diagnostic::on_unimplemented(
    message = "a coupling cannot end at the coupled model's own input port",
    label = "this is an input; `self` on the right of `->` needs an output"
)]
pub trait OwnOutput<E, T, const N: usize> {}

impl<E, T, const N: usize> OwnOutput<E, T, N> for OutputPort<E, T, N> {}

// As methods, these raise nothing more after an unknown field; with types of their own, they raise
// nothing more after a wrong direction.
impl<Enum, Payload, const AT: usize, const INPUT: bool> PortField<Enum, Payload, AT, INPUT> {
    /// The port, if it is a [`Sender`].
    #[inline(always)]
    pub fn sender<E, T, const N: usize>(self) -> Port<E, T, N>
    where
        Self: Sender<E, T, N>,
    {
        Port::NEW
    }

    /// The port, if it is a [`Receiver`].
    #[inline(always)]
    pub fn receiver<E, T, const N: usize>(self) -> Port<E, T, N>
    where
        Self: Receiver<E, T, N>,
    {
        Port::NEW
    }

    /// The port, if it is a [`OwnInput`].
    #[inline(always)]
    pub fn own_input<E, T, const N: usize>(self) -> Port<E, T, N>
    where
        Self: OwnInput<E, T, N>,
    {
        Port::NEW
    }

    /// The port, if it is a [`OwnOutput`].
    #[inline(always)]
    pub fn own_output<E, T, const N: usize>(self) -> Port<E, T, N>
    where
        Self: OwnOutput<E, T, N>,
    {
        Port::NEW
    }
}

/// A request or an observation, as a type.
pub struct Sort<const OBSERVATION: bool>;

/// Two equal sorts.
#[diagnostic::on_unimplemented(
    message = "a `#[request]` must be forwarded to a request, and an `#[observe]` to an observation",
    label = "this function is of the other sort"
)]
pub trait SameSort<Other> {}

#[diagnostic::do_not_recommend]
impl<T> SameSort<T> for T {}

impl<S, Q, A, const BARE: bool, const OBSERVATION: bool> Function<S, Q, A, BARE, OBSERVATION> {
    /// Compiles if this function is of the given sort.
    #[inline(always)]
    pub fn is_of<T: SameSort<Sort<OBSERVATION>>>(self) {}
}
