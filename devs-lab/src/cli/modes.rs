//! The flags of threads, checkpoints and real time.

use std::path::PathBuf;
use std::time::Duration;

use crate::error::{Result, tell};
use crate::formats::input::InputOptions;
use crate::formats::output::Destination;
use crate::runs::live::Pacing;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Threads, checkpoints and real time")]
pub(super) struct ModeFlags {
    /// Run the large steps of collections on this many threads
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub(super) threads: u16,
    /// Save the run in this file at intervals, on Ctrl-C and at its end
    #[arg(long, value_name = "FILE")]
    pub(super) checkpoint: Option<PathBuf>,
    /// The wall-clock time between checkpoints
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds, requires = "checkpoint")]
    pub(super) checkpoint_every: Duration,
    /// Go on from the checkpoint, and write the results of the whole run
    #[arg(long, requires = "checkpoint")]
    pub(super) resume: bool,
    /// Keep pace with the wall clock, and take each line of standard input, `[port] fields…`, as an event
    #[arg(long, conflicts_with = "checkpoint")]
    pub(super) real_time: bool,
    /// The units of simulated time in one second
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = positive, requires = "real_time")]
    speed: f64,
    /// Fail if a date is reached later than this [default: catch up]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, requires = "real_time")]
    tolerance: Option<Duration>,
    /// Write each input with its date to this file, which `run` replays
    #[arg(long, value_name = "FILE", requires = "real_time", conflicts_with = "file")]
    pub(super) record: Option<PathBuf>,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number > 0.0)
        .ok_or("expected a number above 0")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    Duration::try_from_secs_f64(positive(text)?).map_err(|_| "this is too long")
}

impl ModeFlags {
    pub(super) fn pacing(&self, input: &InputOptions) -> Result<Option<Pacing>> {
        if !self.real_time {
            return Ok(None);
        }
        if input.general() != *input {
            tell("note", "standard input takes no option of a file but `--clock` and `--decimal`");
        }
        let record = self.record.as_deref().map(Destination::log).transpose()?;
        Ok(Some(Pacing {
            speed: self.speed,
            tolerance: self.tolerance.unwrap_or(Duration::MAX),
            input: input.general(),
            record,
        }))
    }
}
