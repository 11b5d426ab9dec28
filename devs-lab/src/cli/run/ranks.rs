//! What a run on several ranks refuses, and what its ranks must have alike.

use std::path::Path;

use super::RunCommand;
use crate::error::{Error, Result};
use crate::formats::data::parameters::Parameters;
use crate::formats::output::TraceFormat;
use crate::runs::context::BuildContext;
use crate::runs::digest::Digest;
use crate::runs::launch;

impl RunCommand {
    pub(super) fn check_for_ranks(&self) -> Result<()> {
        let refused = [
            (self.classic, "`--classic`, in which one model fires at a time,"),
            (self.modes.checkpoint.is_some(), "`--checkpoint`"),
            (self.witness.is_some(), "`--witness`"),
            (self.modes.real_time, "`--real-time`"),
            (self.report.is_some(), "`--report`"),
            (self.trace.format() == TraceFormat::Cadmium, "a trace in Cadmium's format"),
            (
                self.file.as_deref().is_some_and(launch::is_pipe),
                "standard input or a pipe, which only one rank gets,",
            ),
        ];
        let first = refused.iter().find(|(given, _)| *given);
        first.map_or(Ok(()), |(_, what)| {
            Err(Error::input(format_args!("{what} does not work on several ranks")))
        })
    }

    /// What all ranks must have alike before they build the model.
    pub(super) fn shared_before(&self, parameters: &Parameters) -> Result<[(&str, String); 3]> {
        let Self { until, seed, max_steps_per_date, .. } = self;
        let (views, trace) = (
            (self.views.words(), self.views.warmup, &self.metrics.metric),
            self.trace.filter().is_some(),
        );
        Ok([
            ("program", Digest::of_program()?.to_string()),
            ("parameters", parameters.0.to_string()),
            (
                "flags",
                format!("{:?}", (until, seed, max_steps_per_date, views, trace, &self.input)),
            ),
        ])
    }

    /// And once they have read their files.
    pub(super) fn shared_after(&self, context: &BuildContext) -> Result<[(&str, String); 2]> {
        let digest = |file: &Path| {
            Digest::of_file(file).map_err(|error| Error::reading(file.display(), &error))
        };
        let input = self.file.as_deref().map(digest).transpose()?;
        Ok([
            ("input file", format!("{input:?}")),
            ("tables", format!("{:?}", context.tables.digests())),
        ])
    }
}
