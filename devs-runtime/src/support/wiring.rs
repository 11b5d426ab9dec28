//! What `coupled!` asks the compiler, each question with the message that a modeller should see.

use crate::kernel::questions::Function;
use crate::kernel::routing::{InputPort, OutputPort, Port};

/// Declares a role in a coupling, which only ports of one direction can take.
macro_rules! roles {
    ($($function:ident: $Role:ident for $Direction:ident, $message:literal, $label:literal;)*) => {$(
        #[doc = $message]
        #[diagnostic::on_unimplemented(message = $message, label = $label)]
        pub trait $Role {
            /// The port.
            type Port;
            /// The port.
            fn port(self) -> Self::Port;
        }

        #[diagnostic::do_not_recommend]
        impl<E, T, const N: usize> $Role for $Direction<E, T, N> {
            type Port = Port<E, T, N>;

            #[inline(always)]
            fn port(self) -> Self::Port {
                self.0
            }
        }

        /// The port of `field`, if it can take this role.
        #[inline(always)]
        pub fn $function<F: $Role>(field: F) -> F::Port {
            field.port()
        }
    )*};
}

roles! {
    sender: Sender for OutputPort,
        "a coupling cannot start at a component's input port",
        "this is an input; the left of `->` needs an output of the component";
    receiver: Receiver for InputPort,
        "a coupling cannot end at a component's output port",
        "this is an output; the right of `->` needs an input of the component";
    own_input: OwnInput for InputPort,
        "a coupling cannot start at the coupled model's own output port",
        "this is an output; `self` on the left of `->` needs an input";
    own_output: OwnOutput for OutputPort,
        "a coupling cannot end at the coupled model's own input port",
        "this is an input; `self` on the right of `->` needs an output";
}

/// A function that is an observation, or is not.
#[diagnostic::on_unimplemented(
    message = "a `#[request]` must be forwarded to a request, and an `#[observe]` to an observation",
    label = "this function is of the other sort"
)]
pub trait SameSort<const OBSERVATION: bool> {}

#[diagnostic::do_not_recommend]
impl<S, Q, A, const BARE: bool, const OBSERVATION: bool> SameSort<OBSERVATION>
    for Function<S, Q, A, BARE, OBSERVATION>
{
}

/// Compiles if `function` is of the sort.
#[inline(always)]
pub fn same_sort<const OBSERVATION: bool, F: SameSort<OBSERVATION>>(_function: F) {}
