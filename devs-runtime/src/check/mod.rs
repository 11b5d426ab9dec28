//! Checking that an external transition is piecewise constant in the elapsed time.

mod notation;
mod pieces;

pub use notation::Interval;
pub use pieces::{Piece, Pieces, pieces};
