//! Remembering who went wrong, at no cost while nobody does.
//!
//! A fault is noted and the step goes on, so no result travels up the tree. The root then finds
//! the culprit's path from its identity.

use std::any::Any;
use std::cell::Cell;

use super::ledger::Observer;
use crate::ErrorKind;
use crate::inspect::hooks::Identity;

/// The first thing that went wrong in a step.
#[derive(Clone)]
pub(crate) struct Fault {
    pub(crate) culprit: Option<Identity>,
    pub(crate) cause: Cause,
}

#[derive(Clone)]
pub(crate) enum Cause {
    Plain(ErrorKind),
    /// The observer's path is relative to the culprit's, which only the root knows.
    Perturbed(Observer),
}

thread_local! {
    static PANICKED: Cell<Option<Identity>> = const { Cell::new(None) };
}

/// Names its model as the culprit if a panic unwinds through it, unless one further in has.
pub struct Blame(Identity);

impl Blame {
    #[inline(always)]
    pub(crate) fn new(identity: Identity) -> Self {
        Self(identity)
    }

    #[inline(always)]
    pub(crate) fn acquit(self) {
        std::mem::forget(self);
    }
}

impl Drop for Blame {
    #[cold]
    fn drop(&mut self) {
        PANICKED.set(PANICKED.get().or(Some(self.0)));
    }
}

impl Fault {
    /// Runs `work`, and turns a model's panic into a fault. Any other panic comes back as it was.
    pub(crate) fn catch<T>(
        work: impl FnOnce() -> T,
    ) -> Result<T, Result<Self, Box<dyn Any + Send>>> {
        PANICKED.set(None);
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).map_err(Self::from_panic)
    }

    /// Goes on, on this thread, with a panic that `catch` caught on another.
    pub(crate) fn resume(caught: Result<Self, Box<dyn Any + Send>>) -> ! {
        std::panic::resume_unwind(caught.map_or_else(|panic| panic, |fault| Box::new(fault)))
    }

    fn from_panic(panic: Box<dyn Any + Send>) -> Result<Self, Box<dyn Any + Send>> {
        let culprit = PANICKED.take();
        let panic = match panic.downcast::<Self>() {
            Ok(fault) => return Ok(*fault),
            Err(panic) => panic,
        };
        let Some(culprit) = culprit else { return Err(panic) };
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        let message = owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("(no message)");
        Ok(Self {
            culprit: Some(culprit),
            cause: Cause::Plain(ErrorKind::Panicked(message.into())),
        })
    }
}
