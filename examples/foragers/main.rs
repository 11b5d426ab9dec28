//! An individual-based model whose agents ask their surroundings, are born, and die.
//!
//! ```text
//! cargo run --example foragers -- run --set regrowth=20
//! ```

mod model;

use std::process::ExitCode;

fn main() -> ExitCode {
    devs::lab::program!(model::world).about("Foragers on a meadow").by_default(["run"]).main()
}
