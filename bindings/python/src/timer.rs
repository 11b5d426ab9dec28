//! Pauses by the wall clock, at which a long run lets other threads and Ctrl-C in.
//!
//! A short call must cost next to nothing, so it shares the timer that an earlier one has started. No
//! thread is left once the calls end.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use pyo3::prelude::*;

/// How long a call may keep the GIL: Python's own interval between switches.
pub(crate) const WITH_GIL: Duration = Duration::from_millis(5);
/// How long it then runs between two looks for a signal.
pub(crate) const WITHOUT_GIL: Duration = Duration::from_millis(50);

thread_local! {
    /// Clear while a timer is under way, which sets it.
    static PAUSE: Arc<AtomicBool> = Arc::new(AtomicBool::new(true));
}

/// This thread's flag, which is clear now and will be set after `delay`, or by an earlier timer.
pub(crate) fn pause_after(delay: Duration) -> Arc<AtomicBool> {
    let flag = PAUSE.with(Arc::clone);
    if flag.load(Relaxed) {
        flag.store(false, Relaxed);
        let shared = Arc::clone(&flag);
        // With no thread to be had, the run goes on without pauses.
        let _ = std::thread::Builder::new().spawn(move || {
            std::thread::sleep(delay);
            shared.store(true, Relaxed);
        });
    }
    flag
}

/// A forked process has none of the threads of its parent.
#[pyfunction]
pub(crate) fn forget_timer() {
    PAUSE.with(|flag| flag.store(true, Relaxed));
}
