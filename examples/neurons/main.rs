//! A net of fire-once neurons finds the shortest path through a graph, and retraces it.
//!
//! ```text
//! cargo run --example neurons -- run --set graph=examples/data/roads.csv --set to=harbour
//! ```

mod graph;
mod model;

use std::path::PathBuf;
use std::process::ExitCode;

use graph::Graph;
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
struct Parameters {
    /// A table of `from,to,length`; by default two ways round a diamond.
    graph: Option<PathBuf>,
    /// By default the start of the first edge.
    from: Option<String>,
    /// By default the end of the last edge.
    to: Option<String>,
}

fn build(Parameters { graph, from, to }: Parameters) -> Result<model::Net, String> {
    let diamond = [("a", "b", 1), ("a", "c", 3), ("b", "d", 5), ("c", "d", 2)];
    let graph = Graph::read(graph.as_deref(), &diamond)?;
    let from = from.unwrap_or_else(|| graph.edges[0].from.clone());
    let to = to.unwrap_or_else(|| graph.edges[graph.edges.len() - 1].to.clone());
    model::net(graph, from, to)
}

fn main() -> ExitCode {
    devs::lab::program!(build)
        .about("Fire-once neurons find a shortest path")
        .by_default(["run"])
        .main()
}
