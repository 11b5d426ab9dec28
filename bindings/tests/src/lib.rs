//! A model with awkward payloads, and one that goes on for ever and can fail in many ways.

mod depot;
mod ticker;

pub use depot::depot;
pub use ticker::{Bare, Storable, ticker};
