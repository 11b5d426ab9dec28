//! The laboratory of `devs-dsl`: a few lines of `main` turn a model into a program that reads event
//! files, runs experiment plans and writes reports.
//!
//! Depend on `devs-dsl`, which re-exports this crate as `devs::lab`. Start at [`program!`].

#![allow(dead_code, unused_imports, reason = "plans and views are yet to use these")]

// Each module uses only those above it.
mod error;
mod names;
mod panics;

mod data;
mod output;

mod input;
mod structure;

mod subject;

mod cli;

mod program;

pub use error::{Error, ErrorKind};
pub use program::{Build, Program};
