//! `run`: one simulation.

use std::path::PathBuf;

use devs_runtime::Time;

use super::model::{Assignments, check_distinct};
use crate::data::clock;
use crate::error::Result;
use crate::input::{EventReader, InputOptions};
use crate::output::{EventWriter, Format, Sink};
use crate::subject::{self, Subject};

#[derive(Debug, clap::Args)]
pub(super) struct Run {
    /// The input events, or `-` for standard input
    file: Option<PathBuf>,
    /// End at this date, its events included [default: when nothing is scheduled]
    #[arg(long, value_name = "T", value_parser = clock::parse, allow_negative_numbers = true)]
    until: Option<Time>,
    #[command(flatten)]
    set: Assignments,
    /// The seed of the random streams
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Run as Classic DEVS, not Parallel DEVS
    #[arg(long)]
    classic: bool,
    /// Write to this file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The format [default: by the file's name, or else csv]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    input: InputOptions,
}

impl Run {
    pub(super) fn execute(self, subject: &dyn Subject) -> Result<()> {
        check_distinct(&[self.file.as_deref()], &[self.out.as_deref()])?;
        let parameters = self.set.parameters(subject)?;
        let mut running = subject.start(&parameters, subject::settings(self.seed, self.classic))?;
        let read = |file| subject.read_events(EventReader::open(file, self.input)?);
        let events = self.file.as_deref().map(read).transpose()?;

        let format =
            self.format.or(self.out.as_deref().and_then(Format::of)).unwrap_or(Format::Csv);
        let ports = running.part().description().outputs;
        let mut writer = EventWriter::new(Sink::to(self.out.as_deref())?, format, ports);
        let until = self.until.unwrap_or(Time::NEVER);
        let mut collect = |at, emitted| writer.write(at, emitted);
        let ran = running.run(events.as_ref(), until, &mut (), Some(&mut collect));
        if ran.is_err() {
            let _ = writer.flush();
        }
        ran?;
        writer.finish()
    }
}
