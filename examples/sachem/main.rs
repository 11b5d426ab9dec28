//! Watches a furnace's sensors for signatures at three levels, up to a warning.
//!
//! ```text
//! cargo run --example sachem -- run examples/data/furnace.csv
//! ```

mod model;

use std::process::ExitCode;

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/furnace.csv");

fn main() -> ExitCode {
    let program = devs::lab::program!(model::monitor).about("A monitor for a blast furnace");
    program.by_default(["run", SAMPLE]).main()
}
