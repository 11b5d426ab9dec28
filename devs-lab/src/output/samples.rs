//! The samples of views: a row for each date, path and plain value.

use devs_runtime::{Time, Value};

use super::csv::Row;
use super::vcd::Waves;
use super::{Format, Sink};
use crate::data::json;
use crate::error::Result;

pub(crate) struct SampleWriter {
    sink: Sink,
    encoder: Encoder,
}

enum Encoder {
    Csv(Row),
    Jsonl,
    Vcd(Waves),
}

impl SampleWriter {
    pub(crate) fn new(mut sink: Sink, format: Format) -> Result<Self> {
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

    pub(crate) fn write(&mut self, at: Time, path: &str, value: &Value) -> Result<()> {
        if let Encoder::Jsonl = self.encoder {
            let mut line = format!("{{\"time\":{at}");
            json::push_field(&mut line, "path", &Value::Text(path.into()));
            json::push_field(&mut line, "value", value);
            return self.sink.write(&(line + "}\n"));
        }
        let mut written = Ok(());
        for_each_leaf(path, value, |path, leaf| match &mut self.encoder {
            _ if written.is_err() => {}
            Encoder::Csv(row) => {
                written = row.plain(at).text(path).value(leaf).end(|line| self.sink.write(line));
            }
            Encoder::Vcd(waves) => written = waves.write(at, path, leaf),
            Encoder::Jsonl => {}
        });
        written
    }

    /// `end` is the date at which the run ended.
    pub(crate) fn finish(mut self, end: Time) -> Result<()> {
        if let Encoder::Vcd(waves) = self.encoder {
            waves.finish(end, &mut self.sink)?;
        }
        self.sink.finish()
    }
}

/// Visits the plain values in `value`, each with its name added to `path`.
pub(crate) fn for_each_leaf(path: &str, value: &Value, mut visit: impl FnMut(&str, &Value)) {
    value.for_each_leaf(|name, leaf| match name {
        "" => visit(path, leaf),
        _ => visit(&format!("{path}.{name}"), leaf),
    });
}
