//! What `#[atomic]` asks the compiler, each question with the message that a modeller should see.

use core::marker::PhantomData;

/// An enum of ports or timers that has no variant.
pub trait Empty {}

impl Empty for crate::model::declared::NoTimer {}

/// The inputs of a model that has none.
#[diagnostic::on_unimplemented(
    message = "`{Model}` has input ports, but no `external` to take what they bring",
    label = "add `fn external(&mut self, bag: Bag<Self>) -> Next`"
)]
pub trait NoInputs<Model> {
    /// Does nothing.
    fn check() {}
}

#[diagnostic::do_not_recommend]
impl<Model, E: Empty> NoInputs<Model> for E {}

/// The outputs of a model that has none.
#[diagnostic::on_unimplemented(
    message = "`{Model}` has output ports, but never sends anything",
    label = "add `fn output(&self, out: &mut Outputs<Self>)`, or call `cx.send` in a transition"
)]
pub trait NoOutputs<Model> {
    /// Does nothing.
    fn check() {}
}

#[diagnostic::do_not_recommend]
impl<Model, E: Empty> NoOutputs<Model> for E {}

/// Whether an enum of outputs has variants. Method lookup on `&&Outlets` takes the first of the two
/// traits below that applies, and the second warns.
pub struct Outlets<E>(pub PhantomData<E>);

/// For a model that has no outputs.
pub trait NeedsNoOutput {
    /// Does nothing.
    fn sends_elsewhere(&self) {}
}

impl<E: Empty> NeedsNoOutput for &Outlets<E> {}

/// For a model with outputs and no `output`, that passes `cx` on.
pub trait MayNeedOutput {
    /// Does nothing but warn.
    #[deprecated = "this model has output ports, but no `output` and no `cx.send` in its `impl Atomic`: \
                    add `fn output` or, if a function that gets `cx` sends, say so with \
                    `#[atomic(uses(send))]` on the `impl`"]
    fn sends_elsewhere(&self) {}
}

impl<E> MayNeedOutput for Outlets<E> {}

/// The timers of a model that has none.
#[diagnostic::on_unimplemented(
    message = "`{Model}` has timers, but no `timer` to run when one is due",
    label = "add `fn timer(&mut self, timer: {Self}) -> Next`"
)]
pub trait NoTimers<Model> {
    /// Does nothing.
    fn check() {}
}

#[diagnostic::do_not_recommend]
impl<Model, E: Empty> NoTimers<Model> for E {}

/// State that cannot be changed through a shared reference on one thread.
#[diagnostic::on_unimplemented(
    message = "the state of an atomic cannot hold `{Self}`",
    label = "an atomic must be `Send + Sync`",
    note = "`Cell` and `RefCell` would let `output`, a request or an observation change the state: use a plain field, and change it in a transition",
    note = "for shared, read-only data, use `Arc` and not `Rc`; bound a generic parameter by `Send + Sync`"
)]
pub trait PlainState {
    /// Zero.
    const CHECKED: usize = 0;
}

#[diagnostic::do_not_recommend]
impl<T: Send + Sync + ?Sized> PlainState for T {}

/// Whether a field's type was seen to hold a lock or an atomic integer.
pub struct Seen<const MUTABLE: bool>;

/// A field that `&self` cannot change.
#[diagnostic::on_unimplemented(
    message = "`{Model}` cannot have requests or observations, because its state holds `{Field}`",
    label = "this takes `&self` so that it cannot change the state, but that field can be changed through `&self`",
    note = "use a plain field, and change it in a transition"
)]
pub trait Frozen<Field: ?Sized, Model> {}

#[diagnostic::do_not_recommend]
impl<Field: ?Sized, Model> Frozen<Field, Model> for Seen<false> {}

/// An atomic all of whose fields are [`Frozen`].
pub trait ConstState {
    /// Does nothing.
    fn check() {}
}

impl<T: Mutable + ?Sized> super::Probe<T> {
    /// It is.
    pub const MUTABLE: bool = true;
}

/// The standard types that can be changed through `&self`, and containers of them.
pub trait Mutable {}

macro_rules! mutable {
    ($([$($generics:tt)*] $type:ty;)*) => {$( impl<$($generics)*> Mutable for $type {} )*};
}

mod standard {
    use alloc::boxed::Box;
    use alloc::collections::{BTreeMap, VecDeque};
    use alloc::sync::Arc;
    use alloc::vec::Vec;
    use core::sync::atomic::{
        AtomicBool, AtomicI8, AtomicI16, AtomicI32, AtomicIsize, AtomicU8, AtomicU16, AtomicU32,
        AtomicUsize,
    };

    use super::Mutable;

    mutable! {
        [] AtomicBool; [] AtomicIsize; [] AtomicUsize;
        [] AtomicI8; [] AtomicI16; [] AtomicI32; [] AtomicU8; [] AtomicU16; [] AtomicU32;
        [T: Mutable + ?Sized] Arc<T>; [T: Mutable + ?Sized] Box<T>; [T: Mutable + ?Sized] &T;
        [T: Mutable] Option<T>; [T: Mutable] Vec<T>; [T: Mutable] VecDeque<T>; [T: Mutable] [T];
        [T: Mutable, const N: usize] [T; N];
        [K, T: Mutable] BTreeMap<K, T>;
    }

    #[cfg(target_has_atomic = "64")]
    mutable! { [] core::sync::atomic::AtomicI64; [] core::sync::atomic::AtomicU64; }

    #[cfg(feature = "std")]
    mutable! {
        [T: ?Sized] std::sync::Mutex<T>; [T: ?Sized] std::sync::RwLock<T>; [T] std::sync::OnceLock<T>;
        [K, T: Mutable, S] std::collections::HashMap<K, T, S>;
    }
}
