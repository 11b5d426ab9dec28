//! System entity structures: a family of models, pruned to one by parameters.
//!
//! A family is a function that builds a model and asks an [`Entity`] at each point where members of
//! the family differ. A [`Pruning`] holds the answers, and is text, so it can be a parameter that a
//! plan sweeps over.
//!
//! | in a system entity structure | in the model | asked with |
//! |---|---|---|
//! | aspect | a field of a coupled model | [`Entity::aspect`] |
//! | specialisation | a `#[choice]` enum | [`Entity::specialisation`] |
//! | multiplicity | a collection | [`Entity::multiplicity`] |
//! | selection constraint | | [`Entity::require`] |

mod entity;
mod error;
mod pruning;

pub use entity::Entity;
pub use error::PruningError;
pub use pruning::Pruning;
