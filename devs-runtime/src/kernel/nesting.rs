//! The limit on nesting. Every pass recurses, so past it a model would overflow the stack.

use std::cell::Cell;

/// This many levels fit in a stack of 8 MB, even in a debug build.
const MOST_LEVELS: usize = 1024;

thread_local! {
    static LEVELS: Cell<usize> = const { Cell::new(0) };
}

/// A coupled model whose running form is being made.
pub struct Level(());

impl Level {
    /// Goes down into `model`, which is a `name`.
    ///
    /// # Panics
    /// If it is nested too deep.
    #[inline]
    #[track_caller]
    pub fn enter<M>(model: M, name: &str) -> (M, Self) {
        if LEVELS.get() == MOST_LEVELS {
            // To drop it is to recurse through all that is below.
            std::mem::forget(model);
            panic!(
                "`{name}` is nested too deep: the limit is {MOST_LEVELS} levels of coupled models"
            );
        }
        LEVELS.set(LEVELS.get() + 1);
        (model, Self(()))
    }
}

impl Drop for Level {
    #[inline]
    fn drop(&mut self) {
        LEVELS.set(LEVELS.get() - 1);
    }
}
