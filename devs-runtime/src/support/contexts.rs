//! What `#[atomic]` puts around the calls of a model's own methods.

use core::cell::Cell;

use crate::model::cx::OwnDates;
use crate::model::declared::Declared;
use crate::{Advance, Cx, Next, Time};

/// What `start`, `internal` and `confluent` may return.
#[diagnostic::on_unimplemented(
    message = "this transition returns `{Self}`, which is no time advance",
    label = "expected a `{As}` or an `Advance`"
)]
pub trait Returned<As>: Sized {
    /// The same advance.
    fn advance(self) -> Advance;
}

macro_rules! returned {
    ($($Type:ty as $As:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Returned<$As> for $Type {
            #[inline(always)]
            fn advance(self) -> Advance {
                self.into()
            }
        }
    )*};
}

returned!(Time as Time, Next as Next, Advance as Time, Advance as Next);

/// What the trait's `external` or `timer` returns for the model's own.
#[inline]
pub fn next_of<M: Declared>(returned: Advance, cx: &mut Cx<'_, M>) -> Next {
    cx.defer(returned)
}

/// What the trait's other transitions return for the model's own, which is called `method`.
#[inline]
#[track_caller]
pub fn time_of<M: Declared>(returned: Advance, cx: &mut Cx<'_, M>, method: &str) -> Time {
    match cx.defer(returned) {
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

/// A sum or a difference with `cx.elapsed()`, which `#[atomic]` computes through this trait for the
/// sake of its message. `OP` is the operator; `a` is `+=`, and `s` is `-=`.
#[diagnostic::on_unimplemented(
    message = "`cx.elapsed()` can be compared with a `Time`, but not added or subtracted",
    label = "for `sigma - e`, which keeps the next event where it is, return `Next::Keep`",
    note = "for the value, write `cx.elapsed().exact()`, or `cx.remaining()` for the time left; a forkable model has neither"
)]
pub trait Arithmetic<const OP: char, Output> {
    /// Applies the operator to the pair.
    fn apply(self) -> Output;
}

macro_rules! arithmetic {
    ($($op:literal $Trait:ident $Left:ty => $Output:ty, $method:ident;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<L: core::ops::$Trait<R>, R> Arithmetic<$op, $Output> for ($Left, R) {
            #[inline(always)]
            fn apply(self) -> $Output {
                L::$method(self.0, self.1)
            }
        }
    )*};
}

arithmetic! {
    '+' Add L => L::Output, add;
    '-' Sub L => L::Output, sub;
    'a' AddAssign &mut L => (), add_assign;
    's' SubAssign &mut L => (), sub_assign;
}
