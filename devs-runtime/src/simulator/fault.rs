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
mod panics {
    use crate::simulator::{protocol::Simulator, step::Step};
    use alloc::boxed::Box;
    use alloc::string::String;
    use core::any::Any;
    use core::cell::Cell;

    use super::{Cause, ErrorKind, Fault, Identity};

    std::thread_local! {
        pub(super) static CULPRIT: Cell<Option<Identity>> = const { Cell::new(None) };
    }

    /// A panic that has been caught, with the model that it came from.
    pub(crate) struct Panic(Box<dyn Any + Send>, Option<Identity>);

    #[inline(always)]
    pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Panic> {
        std::panic::catch_unwind(core::panic::AssertUnwindSafe(work)).map_err(Panic::caught)
    }

    impl Panic {
        #[cold]
        fn caught(payload: Box<dyn Any + Send>) -> Self {
            Self(payload, CULPRIT.take())
        }

        /// The panic to report, once `models` have [recovered](Simulator::recover) from this one. A
        /// fault in the signals comes before it.
        #[cold]
        pub(crate) fn in_order<S: Simulator>(
            mut self,
            models: &mut [S],
            step: &mut Step<'_, true>,
        ) -> Self {
            while !step.signals.has_fault()
                && let Err(earlier) =
                    catch(|| models.iter_mut().for_each(|model| model.recover(step)))
            {
                self = earlier;
            }
            self
        }

        /// Forgets the culprit of a panic that somebody else has caught.
        pub(crate) fn forget_earlier() {
            CULPRIT.set(None);
        }

        /// Goes on unwinding, on any thread.
        pub(crate) fn resume(self) -> ! {
            CULPRIT.set(self.1);
            std::panic::resume_unwind(self.0)
        }

        /// `None` if it was no model that panicked.
        pub(crate) fn as_fault(&self) -> Option<Fault> {
            let owned = self.0.downcast_ref::<String>().map(String::as_str);
            let message = owned.or(self.0.downcast_ref::<&str>().copied());
            let kind = ErrorKind::Panicked(message.unwrap_or("(no message)").into());
            Some(Fault { culprit: Some(self.1?), cause: Cause::Plain(kind) })
        }
    }
}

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
