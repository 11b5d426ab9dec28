//! A pedestrian light whose button presses are known only to within an interval. It is the case
//! study of Vicino, Dalle and Wainer, "Using Finite Forkable DEVS for Decision-Making Based on Time
//! Measured with Uncertainty" (2015), as their Algorithm 6 defines it.
//!
//! ```text
//! cargo run --release --example traffic_light -- run --until 130
//! cargo run --release --example traffic_light -- run examples/data/presses-exact.csv --until 100
//! cargo run --release --example traffic_light -- explore examples/data/presses.csv --until 100
//! ```

mod model;

use std::process::ExitCode;

fn main() -> ExitCode {
    devs::lab::program!(model::Light::default).about("A pedestrian light with a call button").main()
}
