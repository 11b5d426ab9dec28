//! The flags of a trace.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use devs_runtime::Time;
use devs_runtime::inspect::{Monitor, Part};
use devs_runtime::view::{Pattern, Tracer};

use crate::data::clock;
use crate::error::{Error, Result};
use crate::output::{Sink, TraceFormat, TraceWriter};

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
    /// Trace from this date
    #[arg(long, value_name = "T", value_parser = clock::parse)]
    trace_from: Option<Time>,
    /// Trace up to and including this date
    #[arg(long, value_name = "T", value_parser = clock::parse)]
    trace_until: Option<Time>,
}

impl TraceFlags {
    /// `None` if no trace is asked for.
    pub(super) fn open(&self, top: Part<'_>) -> Result<Option<TraceWriter>> {
        let is_filtered =
            !self.trace_path.is_empty() || self.trace_from.or(self.trace_until).is_some();
        if !(self.trace || self.trace_out.is_some() || self.trace_format.is_some() || is_filtered) {
            return Ok(None);
        }
        let checker = self.trace_path.iter().cloned().fold(Tracer::new(|_| Ok(())), Tracer::path);
        checker.dates(Time::NEVER..).begin(Time::ZERO, top).map_err(Error::input)?;
        let (sink, by_name) = match &self.trace_out {
            Some(file) if crate::output::extension(file) == "csv" => {
                (Sink::create(file)?, TraceFormat::Cadmium)
            }
            Some(file) => (Sink::create(file)?, TraceFormat::Text),
            None => (Sink::stderr(), TraceFormat::Text),
        };
        TraceWriter::new(sink, self.trace_format.unwrap_or(by_name)).map(Some)
    }

    pub(super) fn monitor<'a>(&self, writer: &'a mut TraceWriter) -> impl Monitor + use<'a> {
        let tracer = Tracer::new(|event| Ok(writer.write(event)?)).dates(self.dates());
        self.trace_path.iter().cloned().fold(tracer, Tracer::path)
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
