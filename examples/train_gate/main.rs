//! Trains that share a bridge, and a controller that keeps them in order of arrival.
//!
//! ```text
//! cargo run --release --example train_gate -- verify --any-order --check 'always count(trains[*].crossing) <= 1'
//! ```
//!
//! With `--set broken=true` the order to stop takes 11 to reach a train, which can be too late.

mod model;

use std::process::ExitCode;

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Parameters {
    trains: usize,
    broken: bool,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { trains: 3, broken: false }
    }
}

fn main() -> ExitCode {
    devs::lab::program!(|it: Parameters| model::railway(it.trains, it.broken))
        .about("Trains that share a bridge")
        .main()
}
