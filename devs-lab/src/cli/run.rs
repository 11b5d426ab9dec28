//! `run`: one simulation.

use std::path::{Path, PathBuf};

use devs_runtime::inspect::Part;
use devs_runtime::view::Views;
use devs_runtime::{Settings, Time};

use super::model::{Assignments, check_distinct};
use super::trace::TraceFlags;
use super::views::ViewFlags;
use crate::data::{Emitted, clock};
use crate::error::{Error, Result};
use crate::input::{EventReader, InputOptions};
use crate::output::{EventWriter, Format, SampleWriter, Sink};
use crate::report::{self, Films, OutputLog, ViewLog};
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
    /// The steps after which one date counts as a zero-delay cycle [default: 20 million]
    #[arg(long, value_name = "N")]
    max_steps_per_date: Option<u64>,
    /// Write to this file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The format [default: by the file's name, or else csv]
    #[arg(long)]
    format: Option<Format>,
    /// Also write a page with plots of the views and the model's diagram
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    views: ViewFlags,
    #[command(flatten)]
    trace: TraceFlags,
}

impl Run {
    pub(super) fn execute(self, subject: &dyn Subject) -> Result<()> {
        let results = [&self.out, &self.report, &self.views.view_out, &self.trace.trace_out];
        check_distinct(&[self.file.as_deref()], &results.map(Option::as_deref))?;
        let parameters = self.set.parameters(subject)?;
        let settings = subject::settings(self.seed, self.classic);
        let settings =
            self.max_steps_per_date.into_iter().fold(settings, Settings::max_steps_per_date);
        let mut running = subject.start(&parameters, settings)?;
        let until = self.until.unwrap_or(Time::NEVER);
        let mut views = self.views.views(running.part(), until)?;
        let mut films = self.report.as_ref().map(|_| Films::new(running.part(), until));
        if let Some(films) = films.as_ref().filter(|_| views.is_empty()) {
            let all = report::every_observation(running.part(), films).into_iter();
            views = all.map(|view| report::between_events(view, until)).collect();
        }
        let read = |file| subject.read_events(EventReader::open(file, self.input)?);
        let events = self.file.as_deref().map(read).transpose()?;

        // Every file is opened before the run, so that none is refused after it.
        let page = self.report.as_deref().map(Sink::create).transpose()?;
        let mut trace = self.trace.open(running.part())?;
        let (mut outputs, mut samples) = self.writers(running.part())?;
        let mut view_log =
            page.as_ref().map(|_| ViewLog::new(self.views.warmup.unwrap_or_default()));
        let mut output_log = page.as_ref().map(|_| OutputLog::default());

        let wants_outputs = outputs.is_some() || output_log.is_some();
        let mut collect = |at, emitted: Emitted| {
            output_log.iter_mut().for_each(|log| log.add(at, emitted.port));
            outputs.as_mut().map_or(Ok(()), |writer| writer.write(at, emitted))
        };
        let views = Views::new(views, |sample| {
            view_log.iter_mut().for_each(|log| log.add(sample));
            Ok(samples.as_mut().map_or(Ok(()), |writer| writer.write(sample))?)
        });
        let ran = running.run(
            events.as_ref(),
            until,
            &mut ((views, films.as_mut()), trace.as_mut().map(|writer| self.trace.monitor(writer))),
            wants_outputs.then_some(&mut collect),
        );

        // The trace of a run that failed is whole, and is what shows why. Its other files are not.
        let end = (running.now(), running.part());
        if let Err(error) = ran {
            if error.kind() == crate::ErrorKind::Model {
                let _ = trace.map(|writer| self.trace.finish(writer, None));
                let _ = outputs.map(|mut writer| writer.flush());
            }
            return Err(error);
        }
        trace.map(|writer| self.trace.finish(writer, Some(end))).transpose()?;
        outputs.map(EventWriter::finish).transpose()?;
        samples.map(|writer| writer.finish(end.0)).transpose()?;
        if let (Some(page), Some(films), Some(views), Some(outputs)) =
            (page, films, view_log, output_log)
        {
            page.put(
                &report::run(&self.facts(end.0), end, &parameters, &films, &views, &outputs)
                    .finish(),
            )?;
        }
        Ok(())
    }

    /// The views take the place of the outputs, unless they have a file of their own.
    fn writers(&self, top: Part<'_>) -> Result<(Option<EventWriter>, Option<SampleWriter>)> {
        let by_name = |file: Option<&Path>| file.and_then(Format::of);
        let (out, view_out) = (self.out.as_deref(), self.views.view_out.as_deref());
        let format = self.format.or(by_name(out)).unwrap_or(Format::Csv);
        if !self.views.view.is_empty() && view_out.is_none() {
            return Ok((None, Some(self.views.writer(Sink::to(out)?, format)?)));
        }
        if format == Format::Vcd {
            return Err(Error::input(
                "a waveform shows views, not outputs; name some with `--view`",
            ));
        }
        let open =
            |file| self.views.writer(Sink::create(file)?, by_name(view_out).unwrap_or(format));
        let samples = view_out.map(open).transpose()?;
        Ok((Some(EventWriter::new(Sink::to(out)?, format, top.description().outputs)), samples))
    }

    fn facts(&self, end: Time) -> String {
        let name = self.file.as_deref().and_then(Path::file_name);
        let input = name.map(|name| format!(", on the events of {}", name.display()));
        let mode = if self.classic { "Classic" } else { "Parallel" };
        format!("{mode} DEVS until {end}, with seed {}{}.", self.seed, input.unwrap_or_default())
    }
}
