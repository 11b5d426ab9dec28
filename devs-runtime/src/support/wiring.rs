//! What `coupled!` asks the compiler, each question with the message that a modeller should see.
//!
//! The compiler quotes these items in its errors, so they are written out and not made by a macro.

use crate::routing::ports::{InputPort, OutputPort, Port};
use crate::routing::questions::Function;

impl<E, T, const N: usize> Port<E, T, N> {
    /// `receiver`. After an error in the sender this port has no type, and so the receiver has none:
    /// the compiler says nothing more of it, and a reversed arrow is one error.
    #[inline(always)]
    pub fn to<R>(self, receiver: R) -> R {
        receiver
    }
}

/// A port that can be a coupling's sender.
#[diagnostic::on_unimplemented(
    message = "a coupling cannot start at a component's input port",
    label = "this is an input; the left of `->` needs an output of the component",
    note = "a coupling is `sender.output -> receiver.input`; if the arrow is reversed, swap its ends"
)]
pub trait CouplingStart {
    /// A [`Port`].
    type Port;
    /// The port.
    fn port(self) -> Self::Port;
}

#[diagnostic::do_not_recommend]
impl<E, T, const N: usize> CouplingStart for OutputPort<E, T, N> {
    type Port = Port<E, T, N>;

    #[inline(always)]
    fn port(self) -> Port<E, T, N> {
        Port::NEW
    }
}

/// A port that can be a coupling's own input.
#[diagnostic::on_unimplemented(
    message = "a coupling cannot start at the coupled model's own output port",
    label = "this is an output; `self` on the left of `->` needs an input",
    note = "a component feeds it with `component.output -> self.output`; if the arrow is reversed, swap its ends"
)]
pub trait OwnInput {
    /// A [`Port`].
    type Port;
    /// The port.
    fn port(self) -> Self::Port;
}

#[diagnostic::do_not_recommend]
impl<E, T, const N: usize> OwnInput for InputPort<E, T, N> {
    type Port = Port<E, T, N>;

    #[inline(always)]
    fn port(self) -> Port<E, T, N> {
        Port::NEW
    }
}

/// A port that can be a coupling's receiver.
#[diagnostic::on_unimplemented(
    message = "a coupling cannot end at a component's output port",
    label = "this is an output; the right of `->` needs an input of the component"
)]
pub trait CouplingEnd {
    /// A [`Port`].
    type Port;
    /// The port.
    fn port(self) -> Self::Port;
}

#[diagnostic::do_not_recommend]
impl<E, T, const N: usize> CouplingEnd for InputPort<E, T, N> {
    type Port = Port<E, T, N>;

    #[inline(always)]
    fn port(self) -> Port<E, T, N> {
        Port::NEW
    }
}

/// A port that can be a coupling's own output.
#[diagnostic::on_unimplemented(
    message = "a coupling cannot end at the coupled model's own input port",
    label = "this is an input; `self` on the right of `->` needs an output"
)]
pub trait OwnOutput {
    /// A [`Port`].
    type Port;
    /// The port.
    fn port(self) -> Self::Port;
}

#[diagnostic::do_not_recommend]
impl<E, T, const N: usize> OwnOutput for OutputPort<E, T, N> {
    type Port = Port<E, T, N>;

    #[inline(always)]
    fn port(self) -> Port<E, T, N> {
        Port::NEW
    }
}

/// A payload of the receiver's type. In all but very large models, each coupling has a trait like
/// this one, whose message names its ports.
#[diagnostic::on_unimplemented(
    message = "this coupling's sender sends `{Self}`, but its receiver takes `{Wanted}`",
    label = "the two types must be the same",
    note = "to translate, bind the payload on the left, as `(x)`, and compute a new one on the right, as `(f(x))`"
)]
pub trait SamePayload<Wanted> {
    /// `payload`, for a port.
    fn fit<E, const N: usize>(to: Port<E, Wanted, N>, payload: Self) -> Wanted;
}

#[diagnostic::do_not_recommend]
impl<T> SamePayload<T> for T {
    #[inline(always)]
    fn fit<E, const N: usize>(_: Port<E, T, N>, payload: T) -> T {
        payload
    }
}

/// What a coupled model can hold as `#[data]`.
#[diagnostic::on_unimplemented(
    message = "the data of a coupled model cannot hold `{Self}`",
    label = "a model must be `Send`",
    note = "for shared, read-only data, use `Arc` and not `Rc`; for a function, write `dyn Fn(..) + Send + Sync`"
)]
pub trait PlainData {
    /// Zero.
    const CHECKED: usize = 0;
}

#[diagnostic::do_not_recommend]
impl<T: Send> PlainData for T {}

/// A function that is an observation or not, as said.
#[diagnostic::on_unimplemented(
    message = "a `#[request]` must be forwarded to a request, and an `#[observe]` to an observation",
    label = "this function is of the other sort"
)]
pub trait SameSort<const OBSERVATION: bool>: Sized {
    /// Does nothing.
    #[inline(always)]
    fn check(self) {}
}

#[diagnostic::do_not_recommend]
impl<S, Q, A, const BARE: bool, const OBSERVATION: bool> SameSort<OBSERVATION>
    for Function<S, Q, A, BARE, OBSERVATION>
{
}
