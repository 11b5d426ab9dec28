//! The limit on nesting. Every pass recurses, so past it a model would overflow the stack.
//!
//! Only `std` has the thread-local count that this takes.

#[cfg(feature = "std")]
use core::cell::Cell;

/// This many levels fit in a stack of 8 MB, even in a debug build.
#[cfg(feature = "std")]
const MOST_LEVELS: usize = 1024;

#[cfg(feature = "std")]
std::thread_local! {
    static LEVELS: Cell<usize> = const { Cell::new(0) };
}

/// A coupled model whose running form is being made.
pub struct Nesting(());

impl Nesting {
    /// Goes down into `model`, which is a `name`.
    ///
    /// # Panics
    /// If it is nested too deep.
    #[inline]
    #[track_caller]
    #[cfg_attr(not(feature = "std"), expect(unused_variables))]
    pub fn enter<M>(model: M, name: &str) -> (M, Self) {
        #[cfg(feature = "std")]
        if LEVELS.replace(LEVELS.get() + 1) == MOST_LEVELS {
            LEVELS.set(MOST_LEVELS);
            // To drop it is to recurse through all that is below.
            core::mem::forget(model);
            panic!(
                "`{name}` is nested too deep: the limit is {MOST_LEVELS} levels of coupled models"
            );
        }
        (model, Self(()))
    }
}

impl Drop for Nesting {
    #[inline]
    fn drop(&mut self) {
        #[cfg(feature = "std")]
        LEVELS.set(LEVELS.get() - 1);
    }
}
