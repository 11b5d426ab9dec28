//! Why a family cannot be pruned.

use std::fmt;

/// A pruning that cannot be read, or that picks no member of a family.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PruningError(pub(super) String);

impl fmt::Display for PruningError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for PruningError {}
