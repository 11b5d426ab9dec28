//! `run`: one simulation.

mod ranks;
mod writers;

use std::path::{Path, PathBuf};

use devs_explore::verify::Script;
use devs_runtime::view::{Sample, Tracer};
use devs_runtime::{Settings, Time};

use super::metrics::{self, MetricFlags};
use super::model::{Assignments, check_distinct, check_tables_kept};
use super::modes::ModeFlags;
use super::trace::TraceFlags;
use super::views::ViewFlags;
use crate::error::{Error, Result, tell};
use crate::formats::data::{OutputRow, clock};
use crate::formats::input::{EventReader, InputFlags, InputOptions};
use crate::formats::output::{Destination, EventWriter, Format};
use crate::reports::{self, Films, OutputLog, ViewLog};
use crate::runs::checkpoints::{self, Checkpoints, Circumstances};
use crate::runs::context::BuildContext;
use crate::runs::events::Feed;
use crate::runs::launch::LaunchFlags;
use crate::runs::live;
use crate::runs::panics;
use crate::runs::ranks::RunRanks;
use crate::runs::record::RunCaller;
use crate::runs::subject::{self, Subject};
use crate::runs::tables::TableLog;
use crate::runs::witness::WitnessFile;
use crate::runs::{RunSpec, ran_out_of_time};
use crate::studies::metrics::Meter;

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("sampled").args(["view", "metric"]).multiple(true))]
pub(super) struct RunCommand {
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
    /// Replay a run that `verify` has found, with its mode, parameters, inputs and end
    #[arg(long, value_name = "FILE.json", conflicts_with_all = ["file", "seed", "classic", "checkpoint", "real_time"])]
    witness: Option<PathBuf>,
    #[arg(skip)]
    replayed: Option<WitnessFile>,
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
    #[arg(long, value_name = "FILE.html", conflicts_with = "checkpoint")]
    report: Option<PathBuf>,
    #[command(flatten)]
    launch: LaunchFlags,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    views: ViewFlags,
    #[command(flatten)]
    metrics: MetricFlags,
    #[command(flatten)]
    trace: TraceFlags,
    #[command(flatten)]
    modes: ModeFlags,
}

impl RunCommand {
    pub(super) fn execute(mut self, subject: &dyn Subject) -> Result<()> {
        self.take_witness()?;
        if !self.launch.is_on_ranks() {
            return self.simulate(subject, None, None);
        }
        let ranks = RunRanks::join()?;
        let own = panics::catch("the program", || {
            self.check_for_ranks().and_then(|()| self.simulate(subject, Some(&ranks), None))
        });
        let all = ranks.conclude(own.clone());
        // The first rank speaks for all, and its status is the job's.
        if ranks.is_first() { all.and(own) } else { Ok(()) }
    }

    pub(super) fn execute_for(
        mut self,
        caller: &RunCaller<'_>,
        subject: &dyn Subject,
    ) -> Result<()> {
        self.take_witness()?;
        // Both listen for signals, which are the caller's.
        if self.modes.checkpoint.is_some() || self.modes.real_time {
            return Err(Error::input("a checkpoint and real time need the command line"));
        }
        if self.out.is_some() || self.format.is_some() || self.views.asks_for_a_file() {
            return Err(Error::input("the outputs and the views are returned as they are"));
        }
        if self.metrics.are_the_result() {
            return Err(Error::input("the metrics need a file; give `--metric-out`"));
        }
        self.simulate(subject, None, Some(caller))
    }

    /// Takes on the flags that a witness stands for.
    fn take_witness(&mut self) -> Result<()> {
        self.replayed = self.witness.as_deref().map(WitnessFile::open).transpose()?;
        if let Some(file) = &self.replayed {
            self.set.assignments.splice(..0, file.set.iter().cloned());
            (self.file, self.seed, self.until) =
                (file.inputs.clone(), file.seed, self.until.or(Some(file.end)));
            let take =
                |all: InputOptions, (option, text): &(String, String)| all.with(option, text);
            let stored = file.reading.iter().try_fold(InputOptions::default(), take);
            *self.input =
                self.input.or(&stored.map_err(|cause| Error::input(cause).at("the witness"))?);
            self.classic = file.witness().settings().is_classic();
        }
        Ok(())
    }

    fn settings(&self) -> Settings {
        let plain =
            || subject::settings(self.seed, self.classic).threads(self.modes.threads.into());
        let settings = self.replayed.as_ref().map_or_else(plain, |file| file.witness().settings());
        self.max_steps_per_date.into_iter().fold(settings, Settings::max_steps_per_date)
    }

    fn simulate(
        &self,
        subject: &dyn Subject,
        ranks: Option<&RunRanks>,
        caller: Option<&RunCaller<'_>>,
    ) -> Result<()> {
        let journal = self.modes.checkpoint.as_deref().map(checkpoints::results_path);
        let results = [
            &self.out,
            &self.report,
            &self.views.view_out,
            &self.metrics.metric_out,
            &self.trace.trace_out,
            &self.modes.checkpoint,
            &journal,
            &self.modes.record,
        ];
        check_distinct(
            &[self.file.as_deref(), self.witness.as_deref()],
            &results.map(Option::as_deref),
        )?;
        // In real time standard input brings events as they come, so it is not read ahead.
        let file =
            self.file.as_deref().filter(|file| !(self.modes.real_time && *file == Path::new("-")));
        let parameters = self.set.parameters_with(subject, &self.input)?;
        let until = self.until.unwrap_or(Time::NEVER);
        let warmup = self.views.warmup.unwrap_or_default();
        let script = self.replayed.as_ref().map(|file| (file, Script::new(file.witness())));
        // The verifier built the model for a run with no end.
        let (settled, last) =
            if script.is_some() { (Time::ZERO, Time::NEVER) } else { (warmup, until) };
        let context =
            BuildContext::new(self.seed, settled, last, TableLog::new(Path::new(""), &self.input));
        let mut simulation = match ranks {
            Some(ranks) => {
                ranks.compare(&self.shared_before(&parameters)?)?;
                subject.start_shared(&parameters, &context, self.settings(), &ranks.transport())?
            }
            None if let Some((file, script)) = &script => {
                let mut started =
                    subject.start_scripted(&parameters, &context, self.settings(), script)?;
                file.steer(&mut started, script).map(|()| started)?
            }
            None => subject.start(&parameters, &context, self.settings())?,
        };
        check_tables_kept(&context, &results.map(Option::as_deref))?;
        if self.metrics.metric.is_empty() {
            self.views.check_warmup(&context);
        }
        let mode = ranks.map(|_| "on ranks").or(self
            .modes
            .checkpoint
            .as_ref()
            .map(|_| "with a checkpoint"));
        let model = (simulation.part(), &parameters);
        let metrics =
            self.metrics.metrics(model, subject.output_shape(), self.views.every, mode)?;
        let setting = metrics.setting(&parameters, until, warmup);
        let mut meter = Meter::new(&metrics, &setting);
        let mut views = self.views.views(simulation.part(), until)?;
        let mut films = self.report.as_ref().map(|_| Films::new(simulation.part(), until));
        if let Some(films) = films.as_ref().filter(|_| views.is_empty()) {
            let all = reports::every_observation(simulation.part(), films).into_iter();
            views = all.map(|view| reports::between_events(view, until)).collect();
        }
        // A checkpoint's journal, a report and a caller need the samples.
        let may_keep = self.modes.checkpoint.is_none();
        let measured =
            if may_keep { meter.samples.delegate(&mut simulation) } else { metrics.views.clone() };
        if may_keep && films.is_none() && caller.is_none() {
            self.views.delegate(&mut views, &mut simulation);
        }
        // The metrics' views come after those that are shown.
        let shown = views.len();
        views.extend(measured);
        let read = |file| subject.read_events(EventReader::open(file, &self.input)?);
        let events = file.map(read).transpose()?;
        let (events, classic) = (events.as_deref(), self.classic);
        let mut view_flags = format!("{} {}", self.views.words(), self.views.view_out.is_some());
        if !self.metrics.metric.is_empty() {
            view_flags += &format!(" {:?} {}", self.metrics.metric, self.metrics.are_the_result());
        }
        let circumstances = Circumstances {
            subject,
            parameters: &parameters,
            context: &context,
            classic,
            events,
            views: view_flags,
        };
        let checkpoints = self.modes.checkpoint.as_deref().map(|path| {
            Checkpoints::open(
                (path, self.modes.checkpoint_every, self.modes.resume),
                &circumstances,
                &mut simulation,
            )
        });
        let checkpoints = checkpoints.transpose()?;
        if self.modes.resume {
            simulation.set_threads(self.modes.threads.into());
            self.max_steps_per_date
                .into_iter()
                .for_each(|steps| simulation.set_max_steps_per_date(steps));
        }

        // Every file is opened before the run, so that none is refused after it.
        let page = self.report.as_deref().map(Destination::create).transpose()?;
        let (mut trace, (mut outputs, mut samples)) = match ranks.is_none_or(RunRanks::is_first) {
            true if caller.is_some() => (self.trace.open(simulation.part())?, (None, None)),
            true => (self.trace.open(simulation.part())?, self.writers(simulation.part())?),
            false => (None, (None, None)),
        };
        let is_first = ranks.is_none_or(RunRanks::is_first);
        let metric_sink = is_first.then(|| self.metric_sink()).transpose()?.flatten();
        let pacing = self.modes.pacing(&self.input)?;
        let mut view_log = page.as_ref().map(|_| ViewLog::new(warmup));
        let mut output_log = page.as_ref().map(|_| OutputLog::default());

        let (wants_outputs, is_live) = (
            outputs.is_some() || output_log.is_some() || meter.outputs.is_used(),
            pacing.is_some(),
        );
        let ports = simulation.part().description().outputs;
        caller.inspect(|caller| caller.add_plain_columns(&ports));
        let mut collect = |at, row: OutputRow<'_>| {
            caller.inspect(|caller| caller.output(at, ports[row.position].name, row));
            output_log.iter_mut().for_each(|log| log.add(at, ports[row.position].name));
            meter.outputs.add_row(at, row).map_err(Error::input)?;
            outputs.as_mut().map_or(Ok(()), |writer| {
                writer.write(at, row)?;
                if is_live { writer.flush() } else { Ok(()) }
            })
        };
        let mut sample = |sample: &Sample<'_>| {
            if sample.view >= shown {
                let mut sample = *sample;
                sample.view -= shown;
                return meter.samples.add(&sample);
            }
            caller.filter(|_| !self.views.view.is_empty()).inspect(|caller| caller.sample(sample));
            view_log.iter_mut().for_each(|log| log.add(sample));
            Ok(samples.as_mut().map_or(Ok(()), |writer| {
                writer.write(sample)?;
                if is_live { writer.flush() } else { Ok(()) }
            })?)
        };
        let outputs_to = (wants_outputs || caller.is_some()).then_some(&mut collect as _);
        let spec = RunSpec {
            feed: Feed::new(events),
            until,
            views,
            outputs: outputs_to,
            samples: &mut sample,
        };
        let (filter, mut skipped) = (self.trace.filter(), None);
        let ran = if let Some(ranks) = ranks {
            let mut lines =
                |line: &str| Ok(trace.as_mut().map_or(Ok(()), |writer| writer.write_line(line))?);
            ranks.run(
                spec,
                &self.shared_after(&context)?,
                &mut simulation,
                filter.as_ref(),
                &mut lines,
            )
        } else {
            let tracer = filter.zip(trace.as_mut()).map(|(filter, writer)| {
                filter.apply(Tracer::new(|event| Ok(writer.write(event)?)))
            });
            let others = &mut ((films.as_mut(), tracer), &mut meter.inner);
            match (checkpoints, pacing, caller) {
                (Some(checkpoints), ..) => checkpoints.run(spec, others, &mut simulation),
                (_, Some(pacing), _) => live::run(spec, (subject, pacing), others, &mut simulation)
                    .map(|error| skipped = error),
                (.., Some(caller)) => caller.run(spec, others, &mut simulation),
                _ => spec.run(others, &mut simulation),
            }
        };

        let kept = simulation.take_summaries().map(|all| {
            let shown = meter.samples.add_summaries(all);
            samples.iter_mut().for_each(|writer| writer.add_summaries(shown.concat()));
        });
        let ran = kept.map_err(Error::from).and(ran);

        // The trace of a run that failed is whole, and is what shows why. Its other files are not.
        let end = (simulation.now(), simulation.part());
        let measured = meter.finish(end.0)?;
        let is_unspent =
            script.is_some_and(|(file, script)| until >= file.end && !script.is_spent());
        let unfit = || {
            Error::model(
                "the witness has decisions left that the model never made: it is of other code or other parameters",
            )
        };
        if let Err(error) = ran.and_then(|()| if is_unspent { Err(unfit()) } else { Ok(()) }) {
            if error.kind() == crate::ErrorKind::Model {
                let _ = trace.map(|writer| self.trace.finish(writer, None));
                let _ = outputs.map(|mut writer| writer.flush());
            }
            return Err(error);
        }
        if let Some(cause) = ran_out_of_time(until, end.0).filter(|_| is_first) {
            tell("note", format_args!("{cause}, so give `--until`"));
        }
        trace.map(|writer| self.trace.finish(writer, Some(end))).transpose()?;
        outputs.map(EventWriter::finish).transpose()?;
        samples.map(|writer| writer.finish(end.0)).transpose()?;
        metric_sink.map(|sink| metrics::write(sink, &metrics, &measured)).transpose()?;
        if let (Some(page), Some(films), Some(views), Some(outputs)) =
            (page, films, view_log, output_log)
        {
            page.put(
                &reports::run(&self.facts(end.0), end, &parameters, &films, &views, &outputs)
                    .finish(),
            )?;
        }
        skipped.map_or(Ok(()), Err)
    }

    fn facts(&self, end: Time) -> String {
        let name = self.file.as_deref().and_then(Path::file_name);
        let input = name.map(|name| format!(", on the events of {}", name.display()));
        let mode = if self.classic { "Classic" } else { "Parallel" };
        format!("{mode} DEVS until {end}, with seed {}{}.", self.seed, input.unwrap_or_default())
    }
}
