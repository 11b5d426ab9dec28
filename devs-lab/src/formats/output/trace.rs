//! Traces: for a terminal, or as Cadmium's CSV logger writes them.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use devs_runtime::inspect::{Event, EventKind, Part};
use devs_runtime::view::{Pattern, Tracer};
use devs_runtime::{BoxError, Path, Time};

use super::Destination;
use super::csv::needs_guard;
use crate::error::Result;
use crate::formats::names::printable;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum TraceFormat {
    /// One line for each message and transition
    Text,
    /// Cadmium's CSV log
    Cadmium,
}

/// Which events a trace holds.
pub(crate) struct TraceFilter {
    pub(crate) paths: Vec<Pattern>,
    pub(crate) dates: RangeInclusive<Time>,
    pub(crate) requests: bool,
}

impl TraceFilter {
    pub(crate) fn apply<F: FnMut(&Event<'_>) -> Result<(), BoxError>>(
        &self,
        tracer: Tracer<F>,
    ) -> Tracer<F> {
        let tracer = if self.requests { tracer.requests() } else { tracer };
        self.paths.iter().cloned().fold(tracer.dates(self.dates.clone()), Tracer::path)
    }
}

pub(crate) struct TraceWriter {
    sink: Destination,
    format: TraceFormat,
    /// For each atomic, its number and its rows of output. Cadmium puts those just before the state
    /// that follows them, while a step here has every model's outputs first.
    atomics: HashMap<Path, (usize, String)>,
    /// How many atomics have had a number, those that are gone included.
    numbered: usize,
}

impl TraceWriter {
    pub(crate) fn new(mut sink: Destination, format: TraceFormat) -> Result<Self> {
        if format == TraceFormat::Cadmium {
            sink.write("time,model_id,model_name,port_name,data\n")?;
        }
        Ok(Self { sink, format, atomics: HashMap::new(), numbered: 0 })
    }

    pub(crate) fn write(&mut self, event: &Event<'_>) -> Result<()> {
        match (self.format, event.kind) {
            (TraceFormat::Text, _) => self.write_line(&event.to_string()),
            (_, EventKind::Input(..) | EventKind::Timer(_)) => Ok(()),
            (_, EventKind::Output(port, payload)) => {
                self.hold(event.date, event.path, event.part, port, &format!("{payload:?}"));
                Ok(())
            }
            (_, EventKind::Removed) => {
                let written = self.write_state(event.date, event.path, event.part);
                self.atomics.remove(event.path);
                written
            }
            _ => self.write_state(event.date, event.path, event.part),
        }
    }

    pub(crate) fn write_line(&mut self, line: &str) -> Result<()> {
        self.sink.write(&(printable(line) + "\n"))
    }

    /// Cadmium ends its log with the state of every atomic.
    pub(crate) fn write_last_state(
        &mut self,
        end: Time,
        path: &Path,
        part: Part<'_>,
    ) -> Result<()> {
        if self.format == TraceFormat::Cadmium { self.write_state(end, path, part) } else { Ok(()) }
    }

    fn write_state(&mut self, at: Time, path: &Path, part: Part<'_>) -> Result<()> {
        let rows = std::mem::take(self.hold(at, path, part, "", &format!("{part:?}")));
        self.sink.write(&rows)
    }

    fn hold(
        &mut self,
        at: Time,
        path: &Path,
        part: Part<'_>,
        port: &str,
        data: &str,
    ) -> &mut String {
        let (number, rows) = self.atomics.entry(path.clone()).or_insert_with(|| {
            self.numbered += 1;
            (self.numbered, String::new())
        });
        let name = path.segments().last().map_or(part.name().to_owned(), ToString::to_string);
        *rows += &format!("{at},{number},{name},{port}");
        // The format has no quotes, so a spreadsheet makes a cell of what follows each comma.
        for cell in printable(data).split(',') {
            rows.extend([
                ",",
                if needs_guard(cell) && !cell.starts_with(' ') && data != "-inf" {
                    "'"
                } else {
                    ""
                },
                cell,
            ]);
        }
        rows.push('\n');
        rows
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        // Outputs that no transition followed, as in a run that failed.
        let mut left: Vec<_> = self.atomics.into_values().collect();
        left.sort();
        left.iter().try_for_each(|(_, rows)| self.sink.write(rows))?;
        self.sink.finish()
    }
}
