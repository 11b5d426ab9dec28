//! Data from which no part can be made.

use std::fmt;

/// Why a table, a route or the text of a [`RandomTime`](super::RandomTime) was refused.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QueueingError(String);

/// Refuses with `cause` unless `holds`.
pub(super) fn require(holds: bool, cause: impl FnOnce() -> String) -> Result<(), QueueingError> {
    if holds { Ok(()) } else { Err(QueueingError(cause())) }
}

impl QueueingError {
    pub(super) fn new(cause: String) -> Self {
        Self(cause)
    }
}

impl fmt::Display for QueueingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for QueueingError {}
