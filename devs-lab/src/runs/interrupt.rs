//! Ctrl-C, and the request to end that a batch system sends.

use std::sync::{LazyLock, Mutex, PoisonError};

use crate::error::{Error, Result};

/// The exit status that a shell gives a program that Ctrl-C ended.
const STATUS: i32 = 130;

type Reaction = Option<Box<dyn FnOnce() + Send>>;

fn replace(reaction: Reaction) -> Reaction {
    static REACTION: Mutex<Reaction> = Mutex::new(None);
    std::mem::replace(&mut REACTION.lock().unwrap_or_else(PoisonError::into_inner), reaction)
}

/// Calls `react` on the first such signal. A second ends the process at once.
pub(crate) fn on_interrupt(react: impl FnOnce() + Send + 'static) -> Result<()> {
    // A process can set one handler, but may run many commands.
    static HANDLER: LazyLock<Result<()>> = LazyLock::new(|| {
        ctrlc::set_handler(|| {
            replace(None).map_or_else(|| std::process::exit(STATUS), |react| react())
        })
        .map_err(|error| Error::input(format_args!("cannot listen for Ctrl-C: {error}")))
    });
    replace(Some(Box::new(react)));
    HANDLER.clone()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_second_command_in_one_process_can_listen_too() {
        assert_eq!(super::on_interrupt(|| ()), Ok(()));
        assert_eq!(super::on_interrupt(|| ()), Ok(()));
    }
}
