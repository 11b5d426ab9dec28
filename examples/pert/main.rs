//! A net of repeating neurons finds the critical path of a PERT chart.
//!
//! ```text
//! cargo run --example pert -- run --set chart=examples/data/house.csv
//! ```

#[path = "../neurons/graph.rs"]
mod graph;
mod model;

use std::path::PathBuf;
use std::process::ExitCode;

use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
struct Parameters {
    /// The activities, as a table of `from,to,length`; by default two ways round a diamond.
    chart: Option<PathBuf>,
}

fn build(Parameters { chart }: Parameters) -> Result<model::Chart, String> {
    let diamond = [("a", "b", 1), ("a", "c", 3), ("b", "d", 5), ("c", "d", 2)];
    model::chart(graph::Graph::read(chart.as_deref(), &diamond)?)
}

fn main() -> ExitCode {
    devs::lab::program!(build)
        .about("Repeating neurons find a critical path")
        .by_default(["run"])
        .main()
}
