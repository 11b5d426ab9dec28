//! The questions that `explore` puts to an exploration.

mod check;
pub(crate) mod findings;
mod witnesses;

pub(crate) use check::Check;
pub(crate) use findings::{Findings, Listing};
pub(crate) use witnesses::WitnessFolder;
