//! A panic in the user's code as one message.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

use crate::error::{Error, Result};

thread_local! {
    static PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// Keeps panics from being printed as they happen, unless a backtrace is asked for, or
/// they end the process and nothing else can tell of them.
pub(crate) fn quiet() {
    let usual = panic::take_hook();
    let wants_backtrace = std::env::var_os("RUST_BACKTRACE").is_some_and(|value| value != "0");
    panic::set_hook(Box::new(move |info| {
        PLACE.set(info.location().map(|place| format!("{}:{}", place.file(), place.line())));
        if wants_backtrace || cfg!(panic = "abort") {
            usual(info);
        }
    }));
}

/// `message`, with the source line of this thread's last panic.
fn placed(message: impl std::fmt::Display) -> Error {
    match PLACE.take() {
        Some(place) => Error::model(format_args!("{message} (at {place})")),
        None => Error::model(message),
    }
}

/// Runs `work`, and turns a panic into an error that says that `what` panicked.
pub(crate) fn catch<T>(what: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Err(placed(format_args!("{what} panicked: {text}")))
    })
}

/// An error of the laboratory's own comes back out of a run as it went in.
impl From<devs_runtime::Error> for Error {
    fn from(error: devs_runtime::Error) -> Self {
        match error.kind() {
            devs_runtime::ErrorKind::Panicked(_) => placed(error),
            devs_runtime::ErrorKind::Monitor(cause) => {
                cause.downcast_ref().cloned().unwrap_or_else(|| Self::model(&error))
            }
            _ => Self::model(error),
        }
    }
}
