//! Stations that share a bus, and back off when their frames collide.
//!
//! ```text
//! cargo run --release --example csma_cd -- verify --any-order \
//!     --check 'never count(stations[*].sending) > 1 and count(stations[*].established) > 0'
//! ```
//!
//! With `--set broken=true` the bus is too long: a signal spreads in 30, where the stations count on 26.

mod model;

use std::process::ExitCode;

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Parameters {
    stations: usize,
    broken: bool,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { stations: 3, broken: false }
    }
}

fn main() -> ExitCode {
    devs::lab::program!(|it: Parameters| model::network(it.stations, it.broken))
        .about("Stations that share a bus, and detect collisions")
        .main()
}
