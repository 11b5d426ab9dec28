//! Every history that uncertain input times allow: Finite Forkable DEVS.
//!
//! An [`Explorer`] holds the inputs, each with a closed interval for its date. It runs a
//! [`Forkable`](crate::Forkable) model on all of their combinations at once, and gives an
//! [`Exploration`] to question. [`pieces`] checks one external transition of any model.
//!
//! In a forkable model every date is a constant, or one input's date plus a constant. So the input
//! dates that share a history form a zone: a set of bounds on their differences. The search runs
//! the ordinary kernel one date at a time, and forks where a zone leaves a comparison open.

// Each module uses only those above it.
mod measurement;
mod notation;
mod zone;

mod graph;
mod pieces;

mod witness;

mod hunt;

mod answers;

mod error;
mod search;

pub use answers::{
    Ambiguity, Band, Blame, Condition, Constraint, Count, Date, Event, EventKind, Exploration,
    Histories, History, Method, Property, QueryError, Remedy, Sequence, Verdict,
};
pub use error::{ExploreError, Limit};
pub use measurement::Measurement;
pub use pieces::{Piece, Pieces, pieces};
pub use search::{Explorer, Mergeable};
