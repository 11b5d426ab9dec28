//! The types that keep the clock out of forkable models.

/// A model whose transitions are piecewise constant in the elapsed time, so that every history
/// under uncertain input times can be found.
///
/// `#[atomic(forkable)]` on the `impl` makes an atomic forkable. A coupled model is forkable if all
/// its parts are.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not forkable",
    label = "`{Self}` may read the clock or draw random numbers",
    note = "write `#[atomic(forkable)]` on its `impl Atomic`; a coupled model is forkable if all its parts are"
)]
pub trait Forkable {
    #[doc(hidden)]
    const CHECKED_BY_THE_MACROS: ();
}

/// An atomic that may read the clock and draw random numbers: any that is not [`Forkable`].
///
/// A generic helper that calls [`Cx::now`](crate::Cx::now) or its like needs this bound.
#[diagnostic::on_unimplemented(
    message = "`{Self}` may be forkable, so it cannot read the clock or draw random numbers",
    label = "this could take endless values when input times are uncertain",
    note = "compare instead, as in `cx.elapsed() < limit`; return `Next::Keep` to keep a schedule; use a timer for a deadline",
    note = "or remove `forkable` from `#[atomic(forkable)]`; in a generic helper, add the bound `{Self}: ReadsClock`"
)]
pub trait ReadsClock {
    #[doc(hidden)]
    const CHECKED_BY_THE_MACROS: ();
}
