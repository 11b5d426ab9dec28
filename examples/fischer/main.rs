//! Fischer's protocol for mutual exclusion, which rests on time alone.
//!
//! ```text
//! cargo run --release --example fischer -- verify --any-order --check 'always count(processes[*].inside) <= 1'
//! ```
//!
//! With `--set broken=true` a process waits for at least 10, not for more, and two can be inside.

mod model;

use std::process::ExitCode;

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Parameters {
    processes: u8,
    broken: bool,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { processes: 3, broken: false }
    }
}

fn main() -> ExitCode {
    devs::lab::program!(|it: Parameters| model::fischer(it.processes, it.broken))
        .about("Fischer's protocol for mutual exclusion")
        .main()
}
