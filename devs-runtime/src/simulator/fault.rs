//! Remembering who went wrong, at no cost while nobody does.
//!
//! A fault is noted in the signals, so no result travels up the tree. The root then finds the
//! culprit's path from its identity.

use crate::inspect::hooks::Identity;
use crate::routing::pending::Observer;
use crate::{BoxError, ErrorKind};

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

impl Fault {
    pub(crate) fn of_monitor(error: BoxError) -> Self {
        Self { culprit: None, cause: Cause::Plain(ErrorKind::Monitor(error.into())) }
    }
}

/// Names its model as the culprit if a panic unwinds through it, unless one further in has.
pub(crate) struct PanicGuard(#[cfg_attr(not(feature = "std"), expect(dead_code))] Identity);

impl PanicGuard {
    #[inline(always)]
    pub(crate) fn new(identity: Identity) -> Self {
        Self(identity)
    }

    #[inline(always)]
    pub(crate) fn disarm(self) {
        core::mem::forget(self);
    }
}

impl Drop for PanicGuard {
    #[cold]
    fn drop(&mut self) {
        #[cfg(feature = "std")]
        panics::CULPRIT.set(panics::CULPRIT.get().or(Some(self.0)));
    }
}

pub(crate) use panics::{Panic, catch};

#[cfg(feature = "std")]
mod panics;

/// Without `std` a panic is the program's own to handle.
#[cfg(not(feature = "std"))]
mod panics {
    pub(crate) enum Panic {}

    #[inline(always)]
    pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Panic> {
        Ok(work())
    }

    impl Panic {
        pub(crate) fn forget_earlier() {}

        pub(crate) fn resume(self) -> ! {
            match self {}
        }

        pub(crate) fn as_fault(&self) -> Option<super::Fault> {
            None
        }
    }
}
