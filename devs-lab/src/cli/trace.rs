//! The flags of a trace.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use devs_runtime::Time;
use devs_runtime::inspect::{Monitor, Part};
use devs_runtime::view::{Pattern, Tracer};

use crate::error::{Error, Result};
use crate::formats::data::clock;
use crate::formats::output::{Destination, TraceFilter, TraceFormat, TraceWriter};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Trace")]
pub(super) struct TraceFlags {
    /// Write every message and transition to standard error; the flags below imply this one
    #[arg(long)]
    trace: bool,
    /// Write the trace to this file, or `-` for standard output
    #[arg(long, value_name = "FILE")]
    pub(super) trace_out: Option<PathBuf>,
    /// The format of the trace [default: cadmium for a .csv file, or else text]
    #[arg(long, value_name = "FORMAT")]
    trace_format: Option<TraceFormat>,
    /// Trace only the models at or below this path, such as `clerks[*]`
    #[arg(long, value_name = "PATH")]
    trace_path: Vec<Pattern>,
    /// Show each request and observation at the model that is asked
    #[arg(long)]
    trace_requests: bool,
    /// Trace from this date
    #[arg(long, value_name = "T", value_parser = clock::parse)]
    trace_from: Option<Time>,
    /// Trace up to and including this date
    #[arg(long, value_name = "T", value_parser = clock::parse)]
    trace_until: Option<Time>,
}

impl TraceFlags {
    /// `None` if no trace is asked for.
    pub(super) fn filter(&self) -> Option<TraceFilter> {
        let is_filtered =
            !self.trace_path.is_empty() || self.trace_from.or(self.trace_until).is_some();
        let is_wanted =
            self.trace || self.trace_out.is_some() || self.trace_format.is_some() || is_filtered;
        let (paths, requests) = (self.trace_path.clone(), self.trace_requests);
        (is_wanted || requests).then(|| TraceFilter { paths, dates: self.dates(), requests })
    }

    pub(super) fn format(&self) -> TraceFormat {
        let is_csv = self
            .trace_out
            .as_deref()
            .is_some_and(|file| crate::formats::output::extension(file) == "csv");
        self.trace_format.unwrap_or(if is_csv { TraceFormat::Cadmium } else { TraceFormat::Text })
    }

    pub(super) fn open(&self, top: Part<'_>) -> Result<Option<TraceWriter>> {
        let Some(filter) = self.filter() else { return Ok(None) };
        if filter.requests && self.format() == TraceFormat::Cadmium {
            let cause = "Cadmium's log has no place for --trace-requests; use --trace-format text";
            return Err(Error::input(cause));
        }
        filter
            .apply(Tracer::new(|_| Ok(())))
            .dates(Time::NEVER..)
            .begin(Time::ZERO, top)
            .map_err(Error::input)?;
        let sink = self
            .trace_out
            .as_deref()
            .map_or_else(|| Ok(Destination::stderr()), Destination::create)?;
        TraceWriter::new(sink, self.format()).map(Some)
    }

    /// `end` is the date and the model, unless the run failed.
    pub(super) fn finish(
        &self,
        mut writer: TraceWriter,
        end: Option<(Time, Part<'_>)>,
    ) -> Result<()> {
        let mut written = Ok(());
        if let Some((now, top)) = end.filter(|(now, _)| self.dates().contains(now)) {
            top.walk(|path, part| {
                let paths = &self.trace_path;
                let is_traced = paths.is_empty() || paths.iter().any(|each| each.covers(path));
                if written.is_ok() && is_traced && part.state().is_some() {
                    written = writer.write_last_state(now, path, part);
                }
            });
        }
        written.and_then(|()| writer.finish())
    }

    fn dates(&self) -> RangeInclusive<Time> {
        self.trace_from.unwrap_or(Time::ZERO)..=self.trace_until.unwrap_or(Time::NEVER)
    }
}
