//! The alternating bit protocol, over channels that lose messages and take from 1 to 3.
//!
//! ```text
//! cargo run --release --example alternating_bit -- verify --check 'always receiver.in_order'
//! ```
//!
//! With `--set broken=true` the sender repeats a frame after 2, and frames may overtake one another.

mod model;

use std::process::ExitCode;

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Parameters {
    loss: f64,
    broken: bool,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { loss: 0.1, broken: false }
    }
}

fn main() -> ExitCode {
    devs::lab::program!(|it: Parameters| model::link(it.loss, it.broken))
        .about("The alternating bit protocol over a lossy channel")
        .main()
}
