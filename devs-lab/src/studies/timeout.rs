//! A limit on the wall-clock time of one run.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use crate::error::{Error, Result};
use crate::formats::data::clock;

/// Reads seconds, or `hh:mm:ss`.
pub(crate) fn parse_timeout(text: &str) -> Result<Duration, String> {
    let timeout = Duration::from_nanos(clock::parse(text)?.ticks());
    Some(timeout).filter(|timeout| !timeout.is_zero()).ok_or("it must be above 0".into())
}

pub(super) fn timed_out(timeout: Duration) -> Error {
    Error::model(format_args!(
        "the run took longer than the timeout of {} s",
        timeout.as_secs_f64()
    ))
}

/// Calls `run`, which gives up with `None` once the flag that it is given is set.
pub(super) fn within(
    timeout: Option<Duration>,
    run: impl FnOnce(&AtomicBool) -> Result<Option<()>>,
) -> Result<()> {
    let pause = &AtomicBool::new(false);
    let Some(timeout) = timeout else { return run(pause).map(drop) };
    std::thread::scope(|scope| {
        let (_running, ended) = channel::<()>();
        scope.spawn(move || {
            pause.store(ended.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout), Relaxed)
        });
        run(pause)?.ok_or_else(|| timed_out(timeout))
    })
}
