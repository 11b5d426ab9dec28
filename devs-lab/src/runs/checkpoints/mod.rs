//! Saving a run at intervals, and going on from where it was saved.

mod file;
mod fingerprints;
mod results;

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

use devs_runtime::inspect::{Monitor, Part};
use devs_runtime::view::{Sample, View, Views};
use devs_runtime::{DynSimulation, Time, Value};
use file::{CheckpointHeader, VERSION};
pub(crate) use fingerprints::Circumstances;
use results::{LoggedRow, Mark, ResultLog};

use super::interrupt::on_interrupt;
use super::{RunSpec, rows};
use crate::error::{Error, Result};
use crate::formats::data::OutputRow;

static PAUSE: AtomicBool = AtomicBool::new(false);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub(crate) struct Checkpoints {
    path: PathBuf,
    interval: Duration,
    header: CheckpointHeader,
    /// The version of the checkpoint that the run goes on from.
    resumed: Option<u32>,
}

/// The file beside `checkpoint` that holds the results so far.
pub(crate) fn results_path(checkpoint: &Path) -> PathBuf {
    checkpoint.with_added_extension("rows")
}

/// By view and path, the last sample of each function that has not gone.
type LastSamples = HashMap<(usize, String), (Time, Value)>;

impl Checkpoints {
    /// For a run that begins with `simulation`, or that is to `resume` and replaces it.
    pub(crate) fn open<'a>(
        (path, interval, resume): (&Path, Duration, bool),
        circumstances: &Circumstances<'_, 'a>,
        simulation: &mut DynSimulation<'a>,
    ) -> Result<Self> {
        let fingerprints = circumstances.fingerprints(simulation.part(), VERSION)?;
        let header = CheckpointHeader { fingerprints, injected: 0, results: Mark::default() };
        let mut checkpoints = Self { path: path.to_owned(), interval, header, resumed: None };
        let opened = if resume {
            let bytes =
                std::fs::read(path).map_err(|error| Error::reading(path.display(), &error))?;
            checkpoints.resume(&bytes, circumstances, simulation)
        } else if path.exists() {
            Err(Error::input(
                "this file exists; add `--resume` to go on from it, or remove it to start again",
            ))
        } else {
            // What could not be read back is refused now, and not at `--resume`.
            simulation.check_storable().map_err(refusal)
        };
        opened.map(|()| checkpoints).map_err(|error| error.at(path.display()))
    }

    fn resume<'a>(
        &mut self,
        bytes: &[u8],
        circumstances: &Circumstances<'_, 'a>,
        simulation: &mut DynSimulation<'a>,
    ) -> Result<()> {
        let (version, header, saved) = file::parse(bytes)?;
        let ours = circumstances.fingerprints(simulation.part(), version)?;
        if let Some((name, _)) = ours.iter().find(|ours| !header.fingerprints.contains(ours)) {
            return Err(Error::input(format_args!("the checkpoint was made with {name}")));
        }
        match version {
            1 => *simulation = circumstances.subject.restore_version_1(saved)?,
            _ => simulation.restore(saved).map_err(refusal)?,
        }
        (self.header.injected, self.header.results) = (header.injected, header.results);
        self.resumed = Some(version);
        Ok(())
    }

    /// Writes the results of before the checkpoint again.
    fn replay(&self, run: &mut RunSpec<'_>, top: Part<'_>) -> Result<(ResultLog, LastSamples)> {
        let (ports, mut last) = (top.description().outputs, LastSamples::new());
        let log = ResultLog::open(&results_path(&self.path), self.header.results, |row| {
            let (date, view, path, value) = match row {
                LoggedRow::Output { date, port, fields } => {
                    let position = ports.iter().position(|known| known.name == port);
                    let position =
                        position.ok_or_else(|| Error::input("the checkpoint is damaged"))?;
                    let (names, values): (Vec<_>, Vec<_>) =
                        fields.into_iter().map(|(name, field)| (name, field.into())).unzip();
                    let row = OutputRow { position, names: &names, values: &values, is_new: true };
                    return run.outputs.as_mut().map_or(Ok(()), |write| write(date, row));
                }
                LoggedRow::Sample { date, view, path, value } => {
                    (date, view, path, Some(value.into()))
                }
                LoggedRow::Removed { date, view, path } => (date, view, path, None),
            };
            let is_removal = |value: &Value| {
                self.resumed == Some(1) && *value == Value::Empty && !exists(&path, top)
            };
            let value = value.filter(|value| !is_removal(value));
            let mut sample =
                Sample::new(date, view, &path, value.as_ref().unwrap_or(&Value::Empty));
            sample.removed = value.is_none();
            (run.samples)(&sample).map_err(Error::unboxed)?;
            match value {
                Some(value) => last.insert((view, path), (date, value)),
                None => last.remove(&(view, path)),
            };
            Ok(())
        })?;
        Ok((log, last))
    }

    pub(crate) fn run(
        mut self,
        mut run: RunSpec<'_>,
        others: &mut dyn Monitor,
        simulation: &mut DynSimulation<'_>,
    ) -> Result<()> {
        let (now, until) = (simulation.now(), run.until);
        if until < now {
            let cause =
                format_args!("the checkpoint is at date {now}, which is after the end, {until}");
            return Err(Error::input(cause).at(self.path.display()));
        }
        let (log, last) = self.replay(&mut run, simulation.part())?;
        let (log, ports) = (RefCell::new(log), simulation.part().description().outputs);
        let RunSpec { mut feed, views, outputs, samples, .. } = run;
        let mut views = Views::new(views, |sample| {
            log.borrow_mut().append(&LoggedRow::of_sample(sample))?;
            samples(sample)
        });
        if self.resumed.is_some() {
            views = views.resumed(now);
            for ((view, path), (date, value)) in last {
                views.remember(&Sample::new(date, view, &path, &value));
            }
        }
        let mut outputs = outputs.map(|write| {
            |date, row: OutputRow<'_>| {
                log.borrow_mut().append(&LoggedRow::of_output(
                    date,
                    ports[row.position].name,
                    row,
                ))?;
                write(date, row)
            }
        });
        let (monitor, mut sink) =
            (&mut (views, others), rows(outputs.as_mut().map(|write| write as _)));
        let saved = start_pauses(self.interval)?;
        feed.injected = self.header.injected;
        for saves in 0_u64.. {
            let is_over = feed.advance(simulation, (until, &PAUSE), monitor, &mut sink)?;
            (self.header.injected, self.header.results) = (feed.injected, log.borrow_mut().mark()?);
            // A state shows more of its types once it has run.
            if saves == 0 {
                simulation.check_storable()?;
            }
            file::write(&self.path, &self.header, &simulation.save()?)?;
            PAUSE.store(false, Relaxed);
            if is_over {
                break;
            }
            if INTERRUPTED.load(Relaxed) {
                return Err(Error::interrupted(format_args!(
                    "interrupted at date {}; add `--resume` to go on from {}",
                    simulation.now(),
                    self.path.display()
                )));
            }
            let _ = saved.send(());
        }
        Ok(simulation.watched(monitor).finish()?)
    }
}

/// Sets `PAUSE` on a signal, and when `interval` has passed since the last word that the run was
/// saved. So saving never takes all the time.
fn start_pauses(interval: Duration) -> Result<Sender<()>> {
    on_interrupt(|| [&INTERRUPTED, &PAUSE].into_iter().for_each(|flag| flag.store(true, Relaxed)))?;
    let (saved, timer) = channel();
    std::thread::spawn(move || {
        while timer.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
            PAUSE.store(true, Relaxed);
            let _ = timer.recv();
        }
    });
    Ok(saved)
}

fn refusal(error: devs_runtime::Error) -> Error {
    match error.kind() {
        devs_runtime::ErrorKind::Refused(cause) => Error::input(cause),
        _ => error.into(),
    }
}

fn exists(path: &str, top: Part<'_>) -> bool {
    let mut found = false;
    if let Ok(view) = View::new(path) {
        view.owners().visit(top, |_, _| found = true);
    }
    found
}
