//! The user's model and parameters, behind interfaces that have no type parameter.

mod build;
pub mod copying;
mod probe;
pub mod search;
pub mod storage;
mod typed;
pub mod verifying;

pub use build::Build;
pub(crate) use probe::ModelProbe;
pub(crate) use typed::Typed;
