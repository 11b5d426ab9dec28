//! An output of the top model as a port and named fields.

use devs_runtime::{DynMessage, Fields, Message, Value};
use serde::Serialize;

use crate::error::{Error, Result};

/// An output on its way to a file or a metric.
#[derive(Clone, Copy)]
pub(crate) struct OutputRow<'a> {
    /// The position of the port.
    pub(crate) position: usize,
    pub(crate) names: &'a [String],
    pub(crate) values: &'a [Value],
    /// Whether the names may be others than in the last row of this port.
    pub(crate) is_new: bool,
}

/// Reads messages into rows, with room of its own for each port.
#[derive(Default)]
pub(crate) struct RowReader(Vec<Fields>);

impl RowReader {
    #[inline(always)]
    pub(crate) fn read(&mut self, message: DynMessage<'_>) -> Result<OutputRow<'_>> {
        let position = message.position();
        if position >= self.0.len() {
            self.0.resize(position + 1, Fields::default());
        }
        let fields = &mut self.0[position];
        let is_new = message.read_fields(fields).map_err(|cause| {
            Error::model(format_args!("the output `{}` cannot be read: {cause}", message.port()))
        })?;
        Ok(OutputRow { position, names: fields.names(), values: fields.values(), is_new })
    }
}

/// An output that is kept.
#[derive(Clone, Debug, Default)]
pub(crate) struct Emitted {
    pub(crate) port: &'static str,
    pub(crate) position: usize,
    pub(crate) names: Vec<String>,
    pub(crate) values: Vec<Value>,
}

impl Emitted {
    pub(crate) fn new(port: &'static str, row: OutputRow<'_>) -> Self {
        Self {
            port,
            position: row.position,
            names: row.names.to_vec(),
            values: row.values.to_vec(),
        }
    }

    pub(crate) fn of(output: &(impl Message + Serialize)) -> Result<Self> {
        Ok(Self::new(output.port(), RowReader::default().read(DynMessage::new(output))?))
    }

    pub(crate) fn row(&self) -> OutputRow<'_> {
        OutputRow {
            position: self.position,
            names: &self.names,
            values: &self.values,
            is_new: true,
        }
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = (&String, &Value)> + Clone {
        self.names.iter().zip(&self.values)
    }
}
