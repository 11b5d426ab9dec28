//! Saving a run at intervals, and going on from where it was saved.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use devs_runtime::inspect::{Monitor, Part};
use devs_runtime::view::{Sample, Views};
use serde::{Deserialize, Serialize};

use super::RunSpec;
use super::journal::{LoggedRow, Mark, ResultLog};
use crate::error::{Error, Result};
use crate::formats::data::Emitted;
use crate::formats::output::Destination;
use crate::runs::interrupt::on_interrupt;
use crate::runs::subject::{Running, Subject};

/// The file is this line, a version and a checksum of four bytes each, a [`Header`], and the
/// simulation.
const MAGIC: &[u8] = b"devs-dsl checkpoint\n";
const VERSION: u32 = 1;

static PAUSE: AtomicBool = AtomicBool::new(false);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(Serialize, Deserialize)]
struct Header {
    /// What a resumed run must share with the saved one, each with its name.
    fingerprints: Vec<(String, u32)>,
    /// How many events of the input file have been injected.
    injected: usize,
    journal: Mark,
}

pub(crate) struct Checkpoints {
    path: PathBuf,
    interval: Duration,
    header: Header,
    resumed: bool,
}

/// The file beside `checkpoint` that holds the results so far.
pub(crate) fn journal_path(checkpoint: &Path) -> PathBuf {
    checkpoint.with_added_extension("rows")
}

/// A digest of the tree, and of each type's ports, couplings and field names.
pub(crate) fn structure(top: Part<'_>) -> u32 {
    let (mut digest, mut types) = (crc32fast::Hasher::new(), HashSet::new());
    let mut add = |text: &str| {
        text.split_whitespace().chain(["\n"]).for_each(|word| digest.update(word.as_bytes()))
    };
    top.walk(|path, part| {
        add(&format!("{path}:{}", part.name()));
        if types.insert(part.name()) {
            let description = part.description();
            description
                .inputs
                .iter()
                .chain(&description.outputs)
                .for_each(|port| add(&format!("{}:{}", port.name, port.payload)));
            description.couplings.iter().for_each(|coupling| add(coupling.text));
            let state = part.state().map(|state| format!("{state:?}")).unwrap_or_default();
            state
                .split_whitespace()
                .filter(|word| word.ends_with(':'))
                .map(|word| word.trim_start_matches('{'))
                .collect::<BTreeSet<_>>()
                .into_iter()
                .for_each(&mut add);
        }
    });
    digest.finalize()
}

impl Checkpoints {
    pub(crate) fn new(path: &Path, interval: Duration, fingerprints: &[(&str, u32)]) -> Self {
        let fingerprints =
            fingerprints.iter().map(|&(name, digest)| (name.to_owned(), digest)).collect();
        Self {
            path: path.to_owned(),
            interval,
            header: Header { fingerprints, injected: 0, journal: Mark::default() },
            resumed: false,
        }
    }

    pub(crate) fn check_unused(&self) -> Result<()> {
        match self.path.exists() {
            true => Err(self.refuse(
                "this file exists; add `--resume` to go on from it, or remove it to start again",
            )),
            false => Ok(()),
        }
    }

    pub(crate) fn resume<'a>(
        &mut self,
        subject: &'a dyn Subject,
        threads: usize,
    ) -> Result<Box<dyn Running + 'a>> {
        let bytes = std::fs::read(&self.path)
            .map_err(|error| Error::reading(self.path.display(), &error))?;
        let rest =
            bytes.strip_prefix(MAGIC).ok_or_else(|| self.refuse("this is not a checkpoint"))?;
        let damaged = || self.refuse("the checkpoint is damaged");
        let (version, rest) = rest.split_first_chunk().ok_or_else(damaged)?;
        let (checksum, rest) = rest.split_first_chunk().ok_or_else(damaged)?;
        let version = u32::from_le_bytes(*version);
        if version != VERSION {
            return Err(self.refuse(format_args!(
                "the checkpoint has format version {version}, and this program reads {VERSION}"
            )));
        }
        if crc32fast::hash(rest) != u32::from_le_bytes(*checksum) {
            return Err(damaged());
        }
        let (header, state): (Header, _) =
            postcard::take_from_bytes(rest).map_err(|_| damaged())?;
        if let Some((name, _)) =
            self.header.fingerprints.iter().find(|ours| !header.fingerprints.contains(ours))
        {
            return Err(self.refuse(format_args!("the checkpoint was made with {name}")));
        }
        let running =
            subject.restore(state, threads).map_err(|error| error.at(self.path.display()))?;
        (self.header, self.resumed) = (header, true);
        Ok(running)
    }

    fn refuse(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(cause).at(self.path.display())
    }

    fn save(&mut self, running: &dyn Running, journal: &mut ResultLog) -> Result<()> {
        self.header.journal = journal.mark()?;
        let body = running.save(postcard::to_stdvec(&self.header).map_err(Error::model)?)?;
        let mut file = Destination::create(&self.path)?;
        [MAGIC, &VERSION.to_le_bytes(), &crc32fast::hash(&body).to_le_bytes(), &body]
            .into_iter()
            .try_for_each(|part| file.write_bytes(part))?;
        file.finish()
    }

    /// Writes the results of before the checkpoint again, and then runs.
    pub(crate) fn run(
        mut self,
        job: RunSpec<'_>,
        others: &mut dyn Monitor,
        running: &mut dyn Running,
    ) -> Result<()> {
        let RunSpec { events, until, views, mut outputs, samples } = job;
        if until < running.now() {
            return Err(self.refuse(format_args!(
                "the checkpoint is at date {}, which is after the end, {until}",
                running.now()
            )));
        }
        let ports = running.part().description().outputs;
        let journal =
            RefCell::new(ResultLog::open(&journal_path(&self.path), self.header.journal, |row| {
                match row {
                    LoggedRow::Output { date, port, fields } => {
                        let port = ports
                            .iter()
                            .find(|known| known.name == port)
                            .map_or("", |known| known.name);
                        let fields =
                            fields.into_iter().map(|(name, field)| (name, field.into())).collect();
                        outputs
                            .as_mut()
                            .map_or(Ok(()), |write| write(date, Emitted { port, fields }))
                    }
                    LoggedRow::Sample { date, view, path, value } => {
                        samples(&Sample::new(date, view, &path, &value.into()))
                            .map_err(Error::unboxed)
                    }
                }
            })?);

        // A view samples the date that it starts at, which the journal has.
        let covered = self.resumed.then(|| running.now());
        let views = Views::new(views, |sample| {
            if Some(sample.date) <= covered {
                return Ok(());
            }
            let Sample { date, view, path, value, .. } = *sample;
            journal.borrow_mut().append(&LoggedRow::Sample {
                date,
                view,
                path: path.to_owned(),
                value: value.into(),
            })?;
            samples(sample)
        });
        let mut outputs = outputs.map(|write| {
            |date, emitted: Emitted| {
                let fields = emitted
                    .fields
                    .iter()
                    .map(|(name, field)| (name.clone(), field.into()))
                    .collect();
                journal.borrow_mut().append(&LoggedRow::Output {
                    date,
                    port: emitted.port.to_owned(),
                    fields,
                })?;
                write(date, emitted)
            }
        });
        let monitor = &mut (views, others);

        on_interrupt(|| {
            [&INTERRUPTED, &PAUSE].into_iter().for_each(|flag| flag.store(true, Relaxed))
        })?;
        let ((saved, timer), interval) = (channel::<()>(), self.interval);
        // The interval counts from the end of the last save, so that saving never takes all the time.
        std::thread::spawn(move || {
            while timer.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
                PAUSE.store(true, Relaxed);
                let _ = timer.recv();
            }
        });
        loop {
            let collector = outputs.as_mut().map(|write| write as _);
            let over = running.advance(
                (events, &mut self.header.injected),
                until,
                monitor,
                collector,
                &PAUSE,
            )?;
            self.save(running, &mut journal.borrow_mut())?;
            PAUSE.store(false, Relaxed);
            if over {
                return running.finish(monitor);
            }
            if INTERRUPTED.load(Relaxed) {
                return Err(Error::interrupted(format_args!(
                    "interrupted at date {}; add `--resume` to go on from {}",
                    running.now(),
                    self.path.display()
                )));
            }
            let _ = saved.send(());
        }
    }
}
