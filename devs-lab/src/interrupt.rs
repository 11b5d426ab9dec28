//! Ctrl-C, and the request to end that a batch system sends.

use crate::error::{Error, Result};

/// The exit status that a shell gives a program that Ctrl-C ended.
const STATUS: i32 = 130;

/// Calls `react` on the first such signal. A second ends the process at once.
pub(crate) fn on_interrupt(react: impl FnOnce() + Send + 'static) -> Result<()> {
    let mut react = Some(react);
    ctrlc::set_handler(move || {
        react.take().map_or_else(|| std::process::exit(STATUS), |react| react())
    })
    .map_err(|error| Error::input(format_args!("cannot listen for Ctrl-C: {error}")))
}
