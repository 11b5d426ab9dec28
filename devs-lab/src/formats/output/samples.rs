//! The samples of views: a row for each date, path and plain value, or a summary of each path.

use std::collections::HashSet;

use devs_runtime::view::{Sample, Summaries, Summary};
use devs_runtime::{Time, Value};

use super::csv::Row;
use super::vcd::Waves;
use super::{Destination, Format};
use crate::error::{Error, Result};
use crate::formats::data::json::{self, NonFinite};

pub(crate) struct SampleWriter {
    sink: Destination,
    encoder: Encoder,
}

enum Encoder {
    Csv(Row),
    Jsonl,
    Vcd(Waves),
    /// With those that were kept elsewhere, which come first.
    Summaries(Summaries, Vec<Summary>, Format),
}

impl SampleWriter {
    pub(crate) fn new(mut sink: Destination, format: Format) -> Result<Self> {
        let encoder = match format {
            Format::Csv => {
                sink.write("time,path,value\n")?;
                Encoder::Csv(Row::default())
            }
            Format::Jsonl => Encoder::Jsonl,
            Format::Vcd => Encoder::Vcd(Waves::new(&sink.folder())?),
        };
        Ok(Self { sink, encoder })
    }

    pub(crate) fn of_summaries(sink: Destination, format: Format, warmup: Time) -> Result<Self> {
        if format == Format::Vcd {
            return Err(Error::input("a summary is no waveform; write it as csv or jsonl"));
        }
        let encoder = Encoder::Summaries(Summaries::new().warmup(warmup), Vec::new(), format);
        Ok(Self { sink, encoder })
    }

    pub(crate) fn add_summaries(&mut self, summaries: Vec<Summary>) {
        if let Encoder::Summaries(_, kept, _) = &mut self.encoder {
            kept.extend(summaries);
        }
    }

    pub(crate) fn write(&mut self, sample: &Sample<'_>) -> Result<()> {
        let Sample { date, path, value, .. } = *sample;
        match &mut self.encoder {
            Encoder::Csv(row) => for_each_leaf(path, value, |path, leaf| {
                row.time(date).text(path).value(leaf).end_bytes(|line| self.sink.write_bytes(line))
            }),
            Encoder::Vcd(waves) => waves.write(date, path, value),
            Encoder::Jsonl => {
                let (date, path) = (Value::Time(date), Value::Text(path.into()));
                self.sink.write(&json::line(
                    [("time", &date), ("path", &path), ("value", value)],
                    NonFinite::Null,
                ))
            }
            Encoder::Summaries(summaries, ..) => {
                summaries.record(sample);
                Ok(())
            }
        }
    }

    /// Lets a reader have every row so far.
    pub(crate) fn flush(&mut self) -> Result<()> {
        self.sink.flush()
    }

    /// `end` is the date at which the run ended.
    pub(crate) fn finish(mut self, end: Time) -> Result<()> {
        match self.encoder {
            Encoder::Vcd(waves) => waves.finish(end, &mut self.sink)?,
            Encoder::Summaries(summaries, kept, format) => {
                let mut row = Row::default();
                if format == Format::Csv {
                    row.texts(SUMMARY).end(|line| self.sink.write(line))?;
                }
                // Two views may name one function.
                let (all, mut paths) = (kept.into_iter().chain(summaries.at(end)), HashSet::new());
                for cells in all.filter(|it| paths.insert(it.path.clone())).map(summary_cells) {
                    self.sink.write(&match format {
                        Format::Csv => cells.iter().fold(&mut row, Row::value).end(str::to_owned),
                        _ => json::line(SUMMARY.into_iter().zip(&cells), NonFinite::Null),
                    })?;
                }
            }
            Encoder::Csv(_) | Encoder::Jsonl => {}
        }
        self.sink.finish()
    }
}

/// Refuses a timed view that would do little but fill the disk.
pub(crate) fn check_period(period: Option<Time>, until: Time) -> Result<()> {
    const MOST_DATES: u64 = 1_000_000_000;
    match period.filter(|_| !until.is_never()) {
        Some(period) if until.ticks() / period.ticks() > MOST_DATES => {
            Err(Error::input(format_args!(
                "a sample every {period} until {until} is more than the limit of {MOST_DATES} dates"
            )))
        }
        _ => Ok(()),
    }
}

pub(crate) const SUMMARY: [&str; 5] = ["path", "mean", "min", "max", "last"];

pub(crate) fn summary_cells(summary: Summary) -> [Value; 5] {
    let number = |number: Option<f64>| number.map_or(Value::Empty, Value::Float);
    let Summary { path, mean, min, max, last, .. } = summary;
    [Value::Text(path), number(mean), number(min), number(max), last]
}

/// Visits the plain values in `value`, each with its name added to `path`, until one visit fails.
pub(crate) fn for_each_leaf<E>(
    path: &str,
    value: &Value,
    mut visit: impl FnMut(&str, &Value) -> Result<(), E>,
) -> Result<(), E> {
    let mut visited = Ok(());
    value.for_each_leaf(|name, leaf| match name {
        _ if visited.is_err() => {}
        "" => visited = visit(path, leaf),
        _ => visited = visit(&format!("{path}.{name}"), leaf),
    });
    visited
}
