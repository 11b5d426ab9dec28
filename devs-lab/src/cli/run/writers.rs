//! Where a run's outputs, views and metrics go.

use std::path::Path;

use devs_runtime::inspect::Part;

use super::RunCommand;
use crate::error::{Error, Result};
use crate::formats::output::{Destination, EventWriter, Format, SampleWriter};

impl RunCommand {
    /// The views take the place of the outputs, unless they have a file of their own.
    pub(super) fn writers(
        &self,
        top: Part<'_>,
    ) -> Result<(Option<EventWriter>, Option<SampleWriter>)> {
        let by_name = |file: Option<&Path>| file.and_then(Format::of);
        let (out, view_out) = (self.out.as_deref(), self.views.view_out.as_deref());
        let format = self.format.or(by_name(out)).unwrap_or(Format::Csv);
        if self.metrics.are_the_result() {
            if !self.views.view.is_empty() && view_out.is_none() {
                return Err(Error::input(
                    "the views and the metrics need a file each; give `--view-out` or `--metric-out`",
                ));
            }
            let format = by_name(view_out).unwrap_or(format);
            let open = |file| self.views.writer(Destination::create(file)?, format);
            return Ok((None, view_out.map(open).transpose()?));
        }
        if !self.views.view.is_empty() && view_out.is_none() {
            return Ok((None, Some(self.views.writer(Destination::to(out)?, format)?)));
        }
        if format == Format::Vcd {
            return Err(Error::input(
                "a waveform shows views, not outputs; name some with `--view`",
            ));
        }
        let open = |file| {
            self.views.writer(Destination::create(file)?, by_name(view_out).unwrap_or(format))
        };
        let samples = view_out.map(open).transpose()?;
        Ok((
            Some(EventWriter::new(Destination::to(out)?, format, top.description().outputs)),
            samples,
        ))
    }

    pub(super) fn metric_sink(&self) -> Result<Option<(Destination, Format)>> {
        let file = self.metrics.metric_out.as_deref();
        let named = |file: Option<&Path>| file.and_then(Format::of);
        let format = named(file).or(self.format).or(named(self.out.as_deref()));
        match format.unwrap_or(Format::Csv) {
            _ if self.metrics.metric.is_empty() => Ok(None),
            Format::Vcd => Err(Error::input("metrics are no waveform; write them as csv or jsonl")),
            format => Ok(Some((Destination::to(file.or(self.out.as_deref()))?, format))),
        }
    }
}
