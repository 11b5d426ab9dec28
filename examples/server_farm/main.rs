//! A server farm that grows and shrinks with its load.
//!
//! ```text
//! cargo run --example server_farm -- run --view manager.servers --every 50 --until 800
//! ```

mod model;

use std::process::ExitCode;

fn main() -> ExitCode {
    let program = devs::lab::program!(model::farm).about("A server farm that follows its load");
    program.by_default(["run"]).main()
}
