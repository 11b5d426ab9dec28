//! A model's outputs: `time`, `port`, then the payload's fields.

use devs_runtime::inspect::Port;
use devs_runtime::{Time, Value};

use super::csv::Row;
use super::{Destination, Format};
use crate::error::Result;
use crate::formats::data::json::{self, NonFinite};
use crate::formats::data::{Emitted, OutputRow, is_numeric};

/// The most rows that wait for the header.
const MOST_HELD: usize = 100_000;

/// The header of a CSV needs the fields of every port, and only a message shows them. So rows are
/// held back until each payload type has been seen. If that takes too long, the header gets a
/// column `value`, which takes the payload of any later type whole.
pub(crate) struct EventWriter {
    sink: Destination,
    format: Format,
    /// Each port with its payload's type and, once known, its fields.
    ports: Vec<(&'static str, String, Option<Vec<String>>)>,
    held: Vec<(Time, Emitted)>,
    columns: Option<Vec<String>>,
    /// For each port, the field of its last row that each column takes.
    layouts: Vec<Option<Vec<Option<usize>>>>,
    row: Row,
}

impl EventWriter {
    pub(crate) fn new(sink: Destination, format: Format, ports: Vec<Port>) -> Self {
        let ports = ports.into_iter().map(|Port { name, payload, .. }| {
            let fields = fields_of(&payload);
            (name, payload, fields)
        });
        let (ports, held): (Vec<_>, _) = (ports.collect(), Vec::new());
        Self {
            sink,
            format,
            layouts: vec![None; ports.len()],
            ports,
            held,
            columns: None,
            row: Row::default(),
        }
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, at: Time, row: OutputRow<'_>) -> Result<()> {
        if self.columns.is_some() {
            self.write_row(at, row)
        } else {
            self.write_without_header(at, row)
        }
    }

    fn write_without_header(&mut self, at: Time, row: OutputRow<'_>) -> Result<()> {
        let (port, payload, fields) = &self.ports[row.position];
        if self.format == Format::Jsonl {
            let (at, port) = (Value::Time(at), Value::Text((*port).into()));
            let fields = row.names.iter().map(String::as_str).zip(row.values);
            return self.sink.write(&json::line(
                [("time", &at), ("port", &port)].into_iter().chain(fields),
                NonFinite::FloatWords,
            ));
        }
        self.held.push((at, Emitted::new(port, row)));
        if let Some(payload) = fields.is_none().then(|| payload.clone()) {
            let alike = self.ports.iter_mut().filter(|port| port.1 == payload);
            alike.for_each(|port| port.2 = Some(row.names.to_vec()));
        }
        if self.held.len() >= MOST_HELD || self.ports.iter().all(|port| port.2.is_some()) {
            self.release(true)?;
        }
        Ok(())
    }

    /// Writes the header, and the rows that waited for it.
    fn release(&mut self, more_may_come: bool) -> Result<()> {
        if self.format != Format::Csv || self.columns.is_some() {
            return Ok(());
        }
        let unseen = more_may_come && self.ports.iter().any(|port| port.2.is_none());
        let known = self.ports.iter().filter_map(|port| port.2.as_ref()).flatten();
        let mut columns = Vec::<String>::new();
        for name in known.map(String::as_str).chain(unseen.then_some("value")) {
            if !columns.iter().any(|column| column == name) {
                columns.push(name.to_owned());
            }
        }
        self.row.texts(["time", "port"]).texts(&columns).end(|line| self.sink.write(line))?;
        self.columns = Some(columns);
        std::mem::take(&mut self.held)
            .into_iter()
            .try_for_each(|(at, row)| self.write_row(at, row.row()))
    }

    fn write_row(&mut self, at: Time, row: OutputRow<'_>) -> Result<()> {
        let (columns, port) =
            (self.columns.as_deref().unwrap_or_default(), self.ports[row.position].0);
        let layout = &mut self.layouts[row.position];
        if row.is_new {
            let field_of = |column| row.names.iter().position(|name| name == column);
            let fits = row.names.iter().all(|name| columns.contains(name));
            *layout = fits.then(|| columns.iter().map(field_of).collect());
        }
        self.row.time(at).word(port);
        if let Some(layout) = layout {
            for field in layout {
                self.row.value(field.map_or(&Value::Empty, |field| &row.values[field]));
            }
        } else if columns.iter().any(|column| column == "value") {
            let whole =
                Value::Record(row.names.iter().cloned().zip(row.values.iter().cloned()).collect());
            for column in columns {
                self.row.value(if column == "value" { &whole } else { &Value::Empty });
            }
        } else {
            return Err(crate::Error::model(format_args!(
                "at {at} the port `{port}` has other fields than before, which one table \
                 cannot hold; use `--format jsonl`"
            )));
        }
        self.row.end_bytes(|line| self.sink.write_bytes(line))
    }

    /// Lets a reader have every row so far.
    pub(crate) fn flush(&mut self) -> Result<()> {
        if self.sink.is_stream() && !self.held.is_empty() {
            self.release(true)?;
        }
        self.sink.flush()
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.release(false)?;
        self.sink.finish()
    }
}

/// The fields of a type that is known by its name.
pub(crate) fn fields_of(payload: &str) -> Option<Vec<String>> {
    match payload {
        "()" => Some(Vec::new()),
        _ => (is_numeric(payload) || payload == "String").then(|| vec!["value".into()]),
    }
}
