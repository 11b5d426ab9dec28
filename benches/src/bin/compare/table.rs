//! The results as a Markdown table.

use crate::harness::Measured;

pub fn print_header() {
    println!(
        "| workload | simulator | transitions | ns each | against devs-dsl | build, ms | peak, kB |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|");
}

pub fn print_rows(workload: &str, results: &[Measured]) {
    for (row, result) in results.iter().enumerate() {
        println!(
            "| {} | {} | {} | {:.1} | {:.2} | {:.2} | {} |",
            if row == 0 { workload } else { "" },
            result.name,
            result.transitions,
            result.nanos(),
            result.nanos() / results[0].nanos(),
            result.build.as_secs_f64() * 1e3,
            result.peak_bytes.div_ceil(1000),
        );
    }
}
