//! The questions of `explore` and `verify`.

mod check;
mod comparison;
pub(crate) mod findings;
mod predicate;
mod questions;
mod shapes;
mod witnesses;

pub(crate) use check::{Check, FittedCheck};
pub(crate) use findings::{Findings, Listing};
pub(crate) use questions::VerifyQuestions;
pub(crate) use witnesses::WitnessFolder;
