//! The laboratory of `devs-dsl`: a few lines of `main` turn a model into a program that reads event
//! files, runs experiment plans and writes reports.
//!
//! Depend on `devs-dsl`, which re-exports this crate as `devs::lab`. Start at [`program!`].

// Each module uses only those above it.
mod error;
mod interrupt;
mod names;
mod panics;

mod data;
mod output;

mod input;
mod structure;

mod live;

mod plan;
mod subject;

mod study;

mod modes;
mod report;

mod explore;

mod cli;

mod program;

pub use error::{Error, ErrorKind};
pub use input::read_table;
pub use plan::Plan;
#[doc(hidden)]
pub use program::search as __search;
#[doc(hidden)]
pub use program::storage as __storage;
pub use program::storage::assert_storable;
pub use program::{Build, Program};
pub use study::{Estimate, OldResults, Optimum, Results, Scenario, StudyOptions};
