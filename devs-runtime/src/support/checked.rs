//! One error for one slip.
//!
//! A macro asks its questions in a constant, and bounds what it generates by
//! `Checked<{ that constant }>: Passed`. This always holds. But if the constant has an error, the
//! compiler reports no missing trait in the items with that bound.

use core::fmt::Debug;
use core::marker::PhantomData;

use super::atomics::Empty;
use crate::Atomic;
use crate::routing::questions::Offers;

/// The result of some checks.
pub struct Checked<const RESULT: usize>;

/// Holds of every [`Checked`].
pub trait Passed {
    /// Zero, or the error of the checks.
    const RESULT: usize;
    /// `T`, or the error of the checks.
    type Same<T>;
    /// `value`.
    fn same<T>(value: T) -> Self::Same<T>;
}

impl<const RESULT: usize> Passed for Checked<RESULT> {
    const RESULT: usize = RESULT;
    type Same<T> = T;

    #[inline(always)]
    fn same<T>(value: T) -> T {
        value
    }
}

/// A model. Unlike `Model`, this can be asked without a look at its checks.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a model",
    label = "expected an atomic or a coupled model",
    note = "an atomic needs `#[atomic]` on both its struct and its `impl Atomic`",
    note = "in `coupled!`, mark plain data with `#[data]`, and write a collection as `Vec<M>` or `[M; N]`, not through an alias"
)]
pub trait IsModel {
    /// The result of the model's own checks.
    const CHECKED: usize;
}

#[diagnostic::do_not_recommend]
impl<M: Offers> IsModel for M {
    const CHECKED: usize = <M::Checked as Passed>::RESULT;
}

/// Asks whether `T` has a trait. A constant below is found if it does, and else that of [`Otherwise`].
pub struct Probe<T: ?Sized>(PhantomData<T>);

impl<T: Atomic> Probe<T> {
    /// The type to be checked.
    pub const IF_ATOMIC: PhantomData<T> = PhantomData;
}

impl<T: Empty> Probe<T> {
    /// The type to be refused.
    pub const IF_EMPTY: PhantomData<T> = PhantomData;
}

impl<T: Debug> Probe<T> {
    /// It is.
    pub const IS_DEBUG: bool = true;
}

/// The answers of a probe whose type lacks the trait.
#[expect(missing_docs, reason = "each probe describes its own")]
pub trait Otherwise {
    const IF_ATOMIC: PhantomData<Exempt> = PhantomData;
    const IF_EMPTY: PhantomData<Exempt> = PhantomData;
    const IS_DEBUG: bool = false;
    const MUTABLE: bool = false;
    const MEETS_BOUNDS: bool = false;
    const IS_DECLARED: bool = false;
}

impl<T: ?Sized> Otherwise for T {}

/// Passes the checks below. It is not `Debug`, and so also stands for a parameter without that bound.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Exempt;

/// An `impl Atomic` under the attribute.
#[diagnostic::on_unimplemented(
    message = "the `impl Atomic for {Self}` has no `#[atomic]`",
    label = "put `#[atomic]` on the `impl`, as well as on this struct",
    note = "any further errors about that `impl` follow from this one"
)]
pub trait AtomicOnImpl {
    /// Has the type of the probe.
    const TYPE: PhantomData<Self> = PhantomData;
}

#[diagnostic::do_not_recommend]
impl<M: Offers> AtomicOnImpl for M {}
#[diagnostic::do_not_recommend]
impl AtomicOnImpl for Exempt {}

macro_rules! marked {
    ($($Trait:ident $message:literal $label:literal)*) => {$(
        /// An enum of `Model` that has variants.
        #[diagnostic::on_unimplemented(message = $message, label = $label)]
        pub trait $Trait<Model> {
            /// Has the type of the probe.
            const TYPE: PhantomData<Self> = PhantomData;
        }

        #[diagnostic::do_not_recommend]
        impl<Model> $Trait<Model> for Exempt {}
    )*};
}

marked! {
    HasInputs "`{Model}` has no input ports" "mark this port's field `#[input]` in the struct"
    HasOutputs "`{Model}` has no output ports" "mark this port's field `#[output]` in the struct"
    HasTimers "`{Model}` has no timers" "mark this timer's field `#[timer]` in the struct"
}

/// A bound on `C::Same<Exempt>` holds, and after an error in `C` it stands for a bound on any type.
impl crate::model::declared::Declared for Exempt {
    type Ports = crate::structure::links::LinksPorts;
    type Timer = super::NoTimer;
    const NAME: &'static str = "";
}
