//! The M/M/c queue: Poisson arrivals, exponential service, `servers` servers and one line.
//!
//! ```text
//! cargo run --release --example queue -- sweep examples/data/loads.toml --report loads.html
//! cargo run --release --example queue -- optimize examples/data/staffing.toml
//! ```

mod model;

use std::process::ExitCode;

fn main() -> ExitCode {
    devs::lab::program!(model::queue).about("The M/M/c queue").main()
}
