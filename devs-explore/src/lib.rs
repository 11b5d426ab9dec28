//! The explorer of `devs-dsl`, which finds every history that uncertain input times allow, and its
//! verifier.
//!
//! Depend on `devs-dsl`, which re-exports this crate as `devs::explore` and `devs::verify`. It reaches the runtime through
//! [`devs_runtime::driver`] alone.
//!
//! In a forkable model every date is a constant, or one input's date plus a constant. So the input
//! dates that share a history form a zone: a set of bounds on their differences. The search runs
//! the ordinary kernel one date at a time, and forks where a zone leaves a comparison open.

#![warn(unreachable_pub)]

// Each module uses only those above it.
mod measurement;
mod notation;
mod zone;

mod graph;

mod witness;

mod witness_search;

mod answers;

mod error;
mod search;
pub mod verify;

pub use answers::{
    Ambiguity, Band, Blame, Condition, Constraint, Count, Date, Event, EventKind, Exploration,
    Histories, History, Method, Property, QueryError, Remedy, Sequence, Verdict,
};
pub use error::{ExploreError, Limit};
pub use measurement::Measurement;
pub use search::{Explorable, Explorer, Mergeable};
