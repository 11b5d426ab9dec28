//! Catching a model's panic.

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
            && let Err(earlier) = catch(|| models.iter_mut().for_each(|model| model.recover(step)))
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
