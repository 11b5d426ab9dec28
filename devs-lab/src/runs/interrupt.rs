//! Ctrl-C, and the request to end that a batch system sends.

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

/// The exit status that a shell gives a program that Ctrl-C ended.
const STATUS: i32 = 130;
/// Signals this close are one request: GNU `timeout` signals the program, and then its group.
const SAME_REQUEST: Duration = Duration::from_secs(1);

enum Listener {
    Waiting(Box<dyn FnOnce() + Send>),
    Reacted(Instant),
}

fn listener() -> MutexGuard<'static, Option<Listener>> {
    static LISTENER: Mutex<Option<Listener>> = Mutex::new(None);
    LISTENER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Calls `react` on the first such signal. A second request ends the process at once.
pub(crate) fn on_interrupt(react: impl FnOnce() + Send + 'static) -> Result<()> {
    // A process can set one handler, but may run many commands.
    static HANDLER: LazyLock<Result<()>> = LazyLock::new(|| {
        listen().map_err(|error| Error::input(format_args!("cannot listen for Ctrl-C: {error}")))
    });
    *listener() = Some(Listener::Waiting(Box::new(react)));
    HANDLER.clone()
}

fn signalled() {
    let mut listener = listener();
    if matches!(*listener, Some(Listener::Reacted(first)) if first.elapsed() < SAME_REQUEST) {
        return;
    }
    match listener.replace(Listener::Reacted(Instant::now())) {
        Some(Listener::Waiting(react)) => react(),
        _ => std::process::exit(STATUS),
    }
}

#[cfg(not(unix))]
fn listen() -> Result<(), ctrlc::Error> {
    ctrlc::set_handler(signalled)
}

#[cfg(unix)]
fn listen() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    let hangup = (!is_under_nohup()).then_some(SIGHUP);
    let mut signals =
        signal_hook::iterator::Signals::new([SIGINT, SIGTERM].into_iter().chain(hangup))?;
    std::thread::Builder::new().spawn(move || signals.forever().for_each(|_| signalled())).map(drop)
}

/// Whether SIGHUP may have been set to be ignored, which a handler would undo.
#[cfg(unix)]
fn is_under_nohup() -> bool {
    use std::io::IsTerminal;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match ignored.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        Some(mask) => mask >> (signal_hook::consts::SIGHUP - 1) & 1 == 1,
        // Where the system does not tell, `nohup` shows by taking the terminal away.
        None => !std::io::stderr().is_terminal(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_second_command_in_one_process_can_listen_too() {
        assert_eq!(super::on_interrupt(|| ()), Ok(()));
        assert_eq!(super::on_interrupt(|| ()), Ok(()));
    }
}
