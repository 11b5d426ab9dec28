//! Inputs from other threads.

use alloc::collections::VecDeque;
use core::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError, Weak};
use std::thread::Thread;

pub(super) struct Mailbox<I> {
    pub(super) inputs: VecDeque<I>,
    pub(super) handles: usize,
    pub(super) stop: bool,
    /// The thread that runs the simulation.
    pub(super) runner: Option<Thread>,
}

pub(super) fn lock<I>(mailbox: &Mutex<Mailbox<I>>) -> MutexGuard<'_, Mailbox<I>> {
    mailbox.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Sends inputs to a [`RealTime`](super::RealTime) run, from any thread.
pub struct Handle<I> {
    mailbox: Weak<Mutex<Mailbox<I>>>,
    /// Whether a run to `NEVER` waits for this handle's inputs.
    awaited: bool,
}

impl<I> Handle<I> {
    pub(super) fn new(mailbox: Weak<Mutex<Mailbox<I>>>, awaited: bool) -> Self {
        let handle = Self { mailbox, awaited };
        handle.change(|mailbox| mailbox.handles += usize::from(awaited));
        handle
    }

    /// A handle that does not keep a run to `NEVER` waiting, as for stopping it on a signal.
    #[must_use]
    pub fn weak(&self) -> Self {
        Self::new(self.mailbox.clone(), false)
    }

    /// Sends `input`, which the run dates when it takes it.
    ///
    /// # Errors
    /// Gives `input` back if the run has been dropped.
    pub fn send(&self, input: I) -> Result<(), I> {
        let mut unsent = Some(input);
        self.change(|mailbox| mailbox.inputs.extend(unsent.take()));
        unsent.map_or(Ok(()), Err)
    }

    /// Ends the call that is running, at the wall clock's date.
    pub fn stop(&self) {
        self.change(|mailbox| mailbox.stop = true);
    }

    fn change(&self, change: impl FnOnce(&mut Mailbox<I>)) {
        if let Some(mailbox) = self.mailbox.upgrade() {
            let mut mailbox = lock(&mailbox);
            change(&mut mailbox);
            mailbox.runner.iter().for_each(Thread::unpark);
        }
    }
}

impl<I> Clone for Handle<I> {
    fn clone(&self) -> Self {
        Self::new(self.mailbox.clone(), self.awaited)
    }
}

impl<I> Drop for Handle<I> {
    fn drop(&mut self) {
        self.change(|mailbox| mailbox.handles -= usize::from(self.awaited));
    }
}

impl<I> fmt::Debug for Handle<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Handle").finish_non_exhaustive()
    }
}
