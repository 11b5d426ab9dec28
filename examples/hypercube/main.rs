//! Messages with deadlines on a hypercube computer, under three policies for channel conflicts.
//!
//! ```text
//! cargo run --release --example hypercube -- run --classic --set policy=MLF
//! ```

mod model;

use std::process::ExitCode;

fn main() -> ExitCode {
    let program = devs::lab::program!(model::build).about("Messages with deadlines on a hypercube");
    program.by_default(["run", "--classic"]).main()
}
