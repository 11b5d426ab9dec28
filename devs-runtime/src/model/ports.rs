//! Ports and the messages that cross them.

use alloc::vec::Vec;
use core::fmt::Debug;

/// What a port can carry: every type that is `Clone + Debug + Send`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be sent through a port",
    label = "a payload must be `Clone + Debug + Send`",
    note = "add `#[derive(Clone, Debug)]` to a type of your own, or bound a generic one by `Payload`"
)]
pub trait Payload: Clone + Debug + Send {}

#[diagnostic::do_not_recommend]
impl<T: Clone + Debug + Send> Payload for T {}

/// An enum with one variant for each port: a model's inputs, or its outputs.
pub trait Message: Payload {
    /// The name of the port.
    fn port(&self) -> &'static str {
        Self::NAMES[self.position()]
    }

    /// What the port carries.
    fn payload(&self) -> &dyn Debug;

    #[doc(hidden)]
    const NAMES: &'static [&'static str];

    #[doc(hidden)]
    fn position(&self) -> usize;

    /// Whether the two are equal, as far as the payload has `PartialEq` to tell.
    #[doc(hidden)]
    fn is_same(&self, _other: &Self) -> bool {
        false
    }

    #[doc(hidden)]
    fn type_names() -> Vec<&'static str>;
}

/// The input and output ports of a model. Models with the same `Ports` can replace one another.
///
/// `ports!` declares a set to share; `#[atomic]` and `coupled!` make one from their port fields.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a set of ports",
    note = "declare one with `ports! {{ struct Name {{ #[input] a: T, #[output] b: U }} }}`"
)]
pub trait Ports {
    /// One variant for each input port.
    type Input: Message;
    /// One variant for each output port.
    type Output: Message;

    /// A value with one field for each port, in which the compiler looks up a coupling's names.
    #[doc(hidden)]
    const FIELDS: Self;
}
