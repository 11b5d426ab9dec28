//! Runs devs-dsl, its peers and a hand-written loop on the same work, and prints a table.

mod chart;
mod footprint;
mod harness;
mod memory;
mod peers;
mod table;
mod workloads;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
struct Options {
    /// Runs only the workloads whose names contain one of these
    names: Vec<String>,
    /// A tiny size, to check the counts and checksums; the times mean nothing
    #[arg(long)]
    tiny: bool,
    /// How often each contender is run; the fastest run counts
    #[arg(long, default_value_t = 7, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Leaves the peers out
    #[arg(long)]
    no_peers: bool,
    /// Also draws the times as an SVG chart
    #[arg(long, value_name = "FILE")]
    chart: Option<std::path::PathBuf>,
}

fn run(options: &Options) -> Result<(), Box<dyn std::error::Error>> {
    let mut all = Vec::new();
    table::print_header();
    for mut workload in workloads::all(options.tiny) {
        if options.names.is_empty() || options.names.iter().any(|name| workload.name.contains(name))
        {
            workload.contenders.retain(|contender| !(options.no_peers && contender.is_peer()));
            let results =
                harness::measure(&workload, if options.tiny { 1 } else { options.rounds })?;
            table::print_rows(&workload.name, &results);
            all.push((workload.name, results));
        }
    }
    if all.is_empty() {
        return Err("no workload has such a name".into());
    }
    if options.names.is_empty() {
        footprint::print(options.tiny);
    }
    if let Some(path) = &options.chart {
        std::fs::write(path, chart::svg(&all))?;
    }
    Ok(())
}

fn main() -> ExitCode {
    run(&Options::parse()).map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
