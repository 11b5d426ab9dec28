//! The files that the laboratory writes.

pub(crate) mod csv;
mod destination;
mod draft;
mod events;
mod samples;
mod syncing;
pub(crate) mod text;
mod trace;
mod vcd;

pub(crate) use destination::Destination;
pub(crate) use draft::sync;
pub(crate) use events::{EventWriter, fields_of};
pub(crate) use samples::{SUMMARY, SampleWriter, check_period, for_each_leaf, summary_cells};
pub(crate) use trace::{TraceFilter, TraceFormat, TraceWriter};

use std::path::Path;

/// How rows are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// Comma-separated values under a header
    Csv,
    /// JSON Lines: one object a line
    #[value(alias = "json")]
    Jsonl,
    /// Value change dump, for waveform viewers; views only
    Vcd,
}

impl Format {
    /// The format that the file's name asks for, if any.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "csv" => Some(Self::Csv),
            "jsonl" | "ndjson" | "json" => Some(Self::Jsonl),
            "vcd" => Some(Self::Vcd),
            _ => None,
        }
    }
}

/// In lower case; empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
