//! Showing and comparing messages, as far as their payloads allow.

use core::fmt::{self, Debug};

use crate::Message;
use crate::simulator::step::Step;

/// An output on its way to a monitor. Method lookup on `&&Shown` takes the first of the two traits
/// below that applies.
pub struct Shown<'a, O>(pub &'a O);

/// For an output that serde can serialize.
pub trait ShowFields {
    /// Tells the monitor, if it follows messages.
    fn show<const PLAIN: bool>(
        &self,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
        index: Option<usize>,
    );
}

/// For any other, of which only the port is known.
pub trait ShowPort {
    /// Tells the monitor, if it follows messages.
    fn show<const PLAIN: bool>(
        &self,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
        index: Option<usize>,
    );
}

#[cfg(feature = "serde")]
impl<O: Message + serde::Serialize> ShowFields for &Shown<'_, O> {
    #[inline(always)]
    fn show<const PLAIN: bool>(
        &self,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
        index: Option<usize>,
    ) {
        if step.followed() {
            tell(&mut step.copy(), name, index, crate::DynMessage::new(self.0));
        }
    }
}

impl<O: Message> ShowPort for Shown<'_, O> {
    #[inline(always)]
    #[cfg_attr(not(feature = "serde"), expect(unused_variables))]
    fn show<const PLAIN: bool>(
        &self,
        step: &mut Step<'_, PLAIN>,
        name: &'static str,
        index: Option<usize>,
    ) {
        #[cfg(feature = "serde")]
        if step.followed() {
            let port = crate::erased::message::Opaque(self.0.position(), self.0.port());
            tell(&mut step.copy(), name, index, crate::DynMessage::opaque(&port));
        }
    }
}

#[cfg(feature = "serde")]
#[cold]
fn tell(
    step: &mut Step<'_, false>,
    name: &'static str,
    index: Option<usize>,
    message: crate::DynMessage<'_>,
) {
    step.enter(name, index);
    if let Some(listeners) = step.listeners.as_mut().filter(|listeners| listeners.messages)
        && !step.signals.has_fault()
        && let Err(error) = listeners.monitor.message(step.now, listeners.path, message)
    {
        step.signals.monitor_failed(error);
    }
    step.leave();
}

/// Two payloads. Method lookup on `&&Compared` takes the first of the two traits below that applies.
pub struct Compared<'a, T>(pub &'a T, pub &'a T);

/// For payloads that are `PartialEq`.
pub trait ByEquality {
    /// Whether the two are equal.
    fn is_same(&self) -> bool;
}

/// For any others.
pub trait ByNothing {
    /// They are not known to be.
    fn is_same(&self) -> bool {
        false
    }
}

impl<T: PartialEq> ByEquality for &Compared<'_, T> {
    fn is_same(&self) -> bool {
        self.0 == self.1
    }
}

impl<T> ByNothing for Compared<'_, T> {}

/// For a question or an answer that is `Debug`.
pub trait ShowValue {
    /// What a trace prints.
    fn value(&self) -> &dyn Debug;
}

/// For any other.
pub trait ShowNoValue {
    /// What a trace prints.
    fn value(&self) -> &dyn Debug {
        &(..)
    }
}

impl<T: Debug> ShowValue for &Shown<'_, T> {
    fn value(&self) -> &dyn Debug {
        self.0
    }
}

impl<T> ShowNoValue for Shown<'_, T> {}

/// Formats a message as a derive would. `variants` has each one's name, and whether it holds a payload.
pub fn debug_message(
    message: &impl Message,
    variants: &[(&str, bool)],
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    match variants[message.position()] {
        (name, true) => f.debug_tuple(name).field(message.payload()).finish(),
        (name, false) => f.write_str(name),
    }
}

/// A `Payload`. Generated code goes through this, so that a missing trait gives one message.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be sent through a port",
    label = "a payload must be `Clone + Debug + Send`",
    note = "add `#[derive(Clone, Debug)]` to a type of your own; for shared data, use `Arc` and not `Rc`"
)]
pub trait IsPayload {
    /// Zero.
    const CHECKED: usize = 0;
    /// A clone.
    fn copy(this: &Self) -> Self;
    /// The same value.
    fn debug(this: &Self) -> &dyn Debug;
}

#[diagnostic::do_not_recommend]
impl<T: Clone + Debug + Send> IsPayload for T {
    #[inline(always)]
    fn copy(this: &Self) -> Self {
        this.clone()
    }

    #[inline(always)]
    fn debug(this: &Self) -> &dyn Debug {
        this
    }
}
