//! What `#[atomic]` puts around the calls of a model's own methods.

use core::cell::Cell;

use crate::model::cx::OwnDates;
use crate::model::declared::Declared;
use crate::{Advance, Cx, Next, Time};

/// What `start`, `internal` and `confluent` may return.
#[diagnostic::on_unimplemented(
    message = "this transition returns `{Self}`, which is no time advance",
    label = "expected a `Time` or an `Advance`; `external` and `timer` return a `Next` or an `Advance`"
)]
pub trait Returned<As>: Into<Advance> {}

impl Returned<Time> for Time {}
impl Returned<Next> for Next {}
impl Returned<Time> for Advance {}
impl Returned<Next> for Advance {}

/// What the trait's `external` or `timer` returns for the model's own.
#[inline]
pub fn next_of<M: Declared>(returned: impl Returned<Next>, cx: &mut Cx<'_, M>) -> Next {
    cx.defer(returned.into())
}

/// What the trait's other transitions return for the model's own, which is called `method`.
#[inline]
#[track_caller]
pub fn time_of<M: Declared>(
    returned: impl Returned<Time>,
    cx: &mut Cx<'_, M>,
    method: &str,
) -> Time {
    match cx.defer(returned.into()) {
        Next::After(delay) => delay,
        Next::Keep => panic!("`{method}` has no schedule to keep, so it cannot return `Keep`"),
    }
}

/// In a `confluent` of the model's own, what its call of `internal` has returned.
#[derive(Default)]
pub struct Confluence(Cell<Option<Advance>>);

impl Confluence {
    /// Notes what `internal` has returned.
    #[inline(always)]
    pub fn internal<A: Into<Advance> + Copy>(&self, advance: A) -> A {
        self.0.set(Some(advance.into()));
        advance
    }

    /// Makes `cx` what `external` is to see, and gives what it was.
    #[inline(always)]
    pub fn before_external<M: Declared>(&self, cx: &Cx<'_, M>) -> OwnDates {
        let before = cx.dates.get();
        self.0.get().into_iter().for_each(|advance| cx.after_internal(advance));
        before
    }

    /// Makes `cx` what it was, for the rest of `confluent`.
    #[inline(always)]
    pub fn after_external<M: Declared>(&self, cx: &Cx<'_, M>, before: OwnDates) {
        cx.dates.set(before);
    }
}
