//! The laboratory of `devs-dsl`: a few lines of `main` turn a model into a program that reads event
//! files, runs experiment plans and writes reports.
//!
//! Depend on `devs-dsl`, which re-exports this crate as `devs::lab`. Start at [`program!`].

#![warn(unreachable_pub)]

// Each module uses only those above it.
mod error;

mod formats;

mod runs;

mod studies;

mod reports;

mod cli;

pub mod embed;

pub use cli::Program;
#[doc(hidden)]
pub use cli::built as __built;
pub use error::{Error, ErrorKind};
pub use formats::data::{ClockForm, DateOrder, DecimalMark, TimeUnit};
pub use formats::input::InputOptions;
pub use runs::context::BuildContext;
pub use runs::model::Build;
#[doc(hidden)]
pub use runs::model::copying as __copying;
#[doc(hidden)]
pub use runs::model::search as __search;
#[doc(hidden)]
pub use runs::model::storage as __storage;
pub use runs::model::storage::assert_storable;
#[doc(hidden)]
pub use runs::model::verifying as __verifying;
pub use runs::tables::{read_table, read_table_with};
pub use studies::plan::Plan;
pub use studies::{Estimate, OldResults, Optimum, Results, Scenario, StudyOptions};
