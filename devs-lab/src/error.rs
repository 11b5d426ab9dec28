//! What can go wrong in the laboratory, and the exit status that tells it.

use std::cell::RefCell;
use std::collections::HashSet;
use std::fmt;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure, with a message that names the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum ErrorKind {
    /// A flag, a parameter, an input file or a plan was refused.
    Input,
    /// The model failed while it ran.
    Model,
    /// A result could not be written.
    Output,
    /// Whoever was reading the output went away.
    ClosedPipe,
    /// A signal ended a run, which was saved.
    Interrupted,
}

impl Error {
    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Self { kind: ErrorKind::Input, message: message.to_string() }
    }

    pub(crate) fn model(message: impl fmt::Display) -> Self {
        Self { kind: ErrorKind::Model, message: message.to_string() }
    }

    pub(crate) fn output(message: impl fmt::Display) -> Self {
        Self { kind: ErrorKind::Output, message: message.to_string() }
    }

    pub(crate) fn interrupted(message: impl fmt::Display) -> Self {
        Self { kind: ErrorKind::Interrupted, message: message.to_string() }
    }

    /// An error of the laboratory's own comes back out of a box as it went in.
    pub(crate) fn unboxed(error: devs_runtime::BoxError) -> Self {
        error.downcast().map_or_else(Self::model, |own| *own)
    }

    pub(crate) fn reading(name: impl fmt::Display, cause: &io::Error) -> Self {
        Self::input(format_args!("cannot read {name}: {cause}"))
    }

    pub(crate) fn writing(name: impl fmt::Display, cause: &io::Error) -> Self {
        if cause.kind() == io::ErrorKind::BrokenPipe {
            let message = format!("{name} was closed before everything was written");
            Self { kind: ErrorKind::ClosedPipe, message }
        } else {
            Self { kind: ErrorKind::Output, message: format!("cannot write {name}: {cause}") }
        }
    }

    /// Puts `place` in front of the message.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// Whose fault this is.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn exit_status(&self) -> u8 {
        match self.kind {
            ErrorKind::Model | ErrorKind::Output => 1,
            ErrorKind::Input => 2,
            // What a shell reports for a program that SIGPIPE ended.
            ErrorKind::ClosedPipe => 141,
            ErrorKind::Interrupted => 130,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Tells the user something on standard error. Unlike `eprintln!`, it survives a closed stream.
pub(crate) fn tell(label: &str, message: impl fmt::Display) {
    if label == "note" && ARE_NOTES_MUTED.load(Relaxed) {
        return;
    }
    if label == "note" && KEPT_NOTES.with_borrow(Option::is_some) {
        let note = message.to_string();
        return KEPT_NOTES.with_borrow_mut(|kept| kept.get_or_insert_default().push(note));
    }
    // A model's own text may hold the codes that move a terminal's cursor.
    let mut line = format!("{label}: ");
    for letter in message.to_string().chars() {
        match letter {
            _ if letter.is_control() && !matches!(letter, '\n' | '\t') => {
                line.extend(letter.escape_default())
            }
            _ => line.push(letter),
        }
    }
    let _ = io::stderr().write_all((line + "\n").as_bytes());
}

thread_local! {
    static KEPT_NOTES: RefCell<Option<Vec<String>>> = const { RefCell::new(None) };
}

/// Gives the notes that `work` makes on this thread, in place of telling them. It must not unwind.
pub(crate) fn keep_notes<T>(work: impl FnOnce() -> T) -> (T, Vec<String>) {
    let outer = KEPT_NOTES.replace(Some(Vec::new()));
    (work(), KEPT_NOTES.replace(outer).unwrap_or_default())
}

static ARE_NOTES_MUTED: AtomicBool = AtomicBool::new(false);

/// For a process that reads what another reads too, and leaves it to that one to tell.
pub(crate) fn mute_notes(muted: bool) {
    ARE_NOTES_MUTED.store(muted, Relaxed);
}

/// Notes for the user, of which each is told once however many clones make it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes(Arc<Mutex<HashSet<String>>>);

impl Notes {
    pub(crate) fn tell(&self, note: impl fmt::Display) {
        let note = note.to_string();
        if self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(note.clone()) {
            tell("note", note);
        }
    }
}
