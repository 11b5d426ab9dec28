//! Making one run of an experiment.

use std::sync::Arc;

use devs_runtime::view::Views;
use devs_runtime::{Settings, Time, Value};

use super::job::{GroupKey, Outcome, Purpose, RunValues, Runner, StudyJob};
use super::metrics::{Measured, Meter};
use super::plan::Role;
use super::profile::{self, Profile};
use super::{Experiment, timeout};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::names;
use crate::formats::output::{Destination, Format, SampleWriter, check_period};
use crate::runs::context::BuildContext;
use crate::runs::digest::Digest;
use crate::runs::events::Feed;
use crate::runs::tables::TableLog;
use crate::runs::{panics, ran_out_of_time, subject};

impl Experiment<'_> {
    fn view_writer(&self, job: &StudyJob) -> Result<Option<SampleWriter>> {
        if self.plan.views.is_empty() || job.purpose == Purpose::Profile {
            return Ok(None);
        }
        let folder = &self.views_folder;
        std::fs::create_dir_all(folder)
            .map_err(|error| Error::writing(folder.display(), &error))?;
        let file = self.views_file(job.scenario, job.replica);
        SampleWriter::new(Destination::create_alone(&file)?, Format::Csv).map(Some)
    }

    fn measure(&self, job: &StudyJob) -> Result<Result<RunValues>> {
        let settings = subject::settings(job.seed, self.plan.classic);
        let limit = self.plan.max_steps_per_date.into_iter();
        let settings = limit.fold(settings, Settings::max_steps_per_date);
        let (until, warmup) = self.design.dates(self.plan, &job.levels);
        check_period(self.plan.every, until)?;
        let context = BuildContext::new(job.seed, warmup, until, Arc::clone(&self.tables));
        let parameters = self.design.parameters(&job.levels)?;
        let mut simulation = self.subject.start(&parameters, &context, settings)?;
        if let Err(changed) = self.tables.check_unchanged() {
            return Ok(Err(changed));
        }
        let events = self.inputs.get(self.design.level(Role::Input, &job.levels).unwrap_or(""));
        let parameters = self.as_read(parameters)?;
        let is_profiled = job.purpose != Purpose::Results;
        let metrics = if is_profiled { &self.with_histograms.0 } else { &self.metrics };
        let setting = metrics.setting(&parameters, until, warmup);
        let mut meter = Meter::new(metrics, &setting);
        let width = profile::trend_width(until).filter(|_| is_profiled);
        let trends = width
            .map(|width| (metrics.trends(width), metrics.setting(&parameters, until, Time::ZERO)));
        let mut trend_meter =
            trends.as_ref().map(|(metrics, setting)| Meter::new(metrics, setting));

        let Meter { samples, outputs, inner, .. } = &mut meter;
        let parts =
            trend_meter.as_mut().map(|it| (&mut it.samples, (&mut it.outputs, &mut it.inner)));
        let (mut trend_samples, parts) = parts.unzip();
        let (mut trend_outputs, trend_inner) = parts.unzip();
        // The trends need the samples.
        let sampled =
            if is_profiled { metrics.views.clone() } else { samples.delegate(&mut simulation) };
        let measured = Views::new(sampled, |sample| {
            trend_samples.as_mut().map_or(Ok(()), |trend| trend.add(sample))?;
            samples.add(sample)
        });
        let mut writer = self.view_writer(job)?;
        let recorded = writer.as_mut().map(|writer| {
            Views::new(self.views.iter().cloned(), move |sample| Ok(writer.write(sample)?))
        });
        let is_kept = !self.outputs.is_empty() && job.purpose != Purpose::Profile;
        let mut kept = is_kept.then(|| self.outputs.writer(job, &self.rows())).transpose()?;
        let has_more = is_kept || is_profiled;
        let ran = timeout::within(self.plan.timeout, |pause| {
            let monitor = &mut (measured, (recorded, (inner, trend_inner)));
            let mut feed = Feed::new(events.map(|events| &**events));
            let is_over = if has_more {
                feed.advance(&mut simulation, (until, pause), monitor, |date, message| {
                    outputs.add(date, message)?;
                    trend_outputs.as_mut().map_or(Ok(()), |trend| trend.add(date, message))?;
                    Ok(kept.as_mut().map_or(Ok(()), |parts| parts.write(date, message))?)
                })
            } else {
                feed.advance(&mut simulation, (until, pause), monitor, |date, message| {
                    outputs.add(date, message)
                })
            }?;
            Ok::<_, Error>(is_over.then(|| simulation.watched(monitor).finish()).transpose()?)
        });
        let end = simulation.now();
        meter.samples.add_summaries(simulation.take_summaries()?);
        let both = meter.finish(end).and_then(|measured| {
            Ok((measured, trend_meter.map(|meter| meter.finish(end)).transpose()?))
        });
        let (measured, by_time) = match both {
            Ok(both) => ran.map(|_| both)?,
            Err(mistake) => return Ok(Err(mistake)),
        };
        if let Some(cause) = ran_out_of_time(until, end).filter(|_| !metrics.views.is_empty()) {
            return Ok(Err(Error::input(format_args!("{cause}, so give the plan an `until`"))));
        }
        writer.map(|writer| writer.finish(end)).transpose()?;
        kept.map(|parts| parts.finish()).transpose()?;
        let groups = groups(&measured);
        let profile = is_profiled.then(|| {
            let all =
                by_time.zip(width).zip(trends).map(|((by_time, width), (metrics, setting))| {
                    profile::series(&by_time, &metrics.of_empty_group(&setting), width)
                });
            Box::new(Profile { trends: all.unwrap_or_default(), histograms: measured.histograms })
        });
        Ok(Ok(RunValues { whole: measured.values, groups, profile }))
    }
}

impl Runner for Experiment<'_> {
    fn run(&self, job: &StudyJob) -> Result<Outcome> {
        match panics::catch("the model", || self.measure(job)) {
            // The inner error is a mistake in the plan that only a run could bring to light.
            Ok(values) => values.map(Ok),
            Err(error) if error.kind() == ErrorKind::Output => Err(error),
            Err(error) => Ok(Err(error.to_string())),
        }
    }

    fn name(&self, job: &StudyJob) -> String {
        let levels =
            self.design.factors.iter().zip(&*job.levels).filter(|(f, _)| f.role != Role::Seed);
        let levels = levels.map(|(factor, level)| format!("{}={level}, ", factor.name));
        names::printable(&format!("{}seed={}", levels.collect::<String>(), job.seed))
    }

    fn fingerprint(&self) -> Digest {
        self.fingerprint
    }

    fn tables(&self) -> &TableLog {
        &self.tables
    }
}

fn groups(measured: &Measured) -> Vec<(GroupKey, f64)> {
    // An empty cell is for all groups together.
    let label =
        |value: &Value| if *value == Value::Empty { "None".into() } else { value.to_string() };
    let mut all = Vec::new();
    for (metric, groups) in measured.groups.iter().enumerate() {
        let key =
            |labels: &[Value]| GroupKey { metric, labels: labels.iter().map(label).collect() };
        all.extend(groups.iter().map(|(labels, value)| (key(labels), *value)));
    }
    all
}
