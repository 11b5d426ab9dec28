//! The folder of a study's results, and whether what is in it belongs to this study.

use std::collections::BTreeMap;
use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::manifest::{FILES, Manifest, PROGRAM, RESULTS, TABLES, VERSION};
use crate::error::{Error, Result};
use crate::formats::names::quoted;
use crate::formats::output::Destination;
use crate::runs::digest::Digest;
use crate::runs::tables::{TableDigests, TableLog};

pub(crate) const RUNS: &str = "runs.csv";
pub(crate) const SUMMARY: &str = "summary.csv";
pub(crate) const BEST: &str = "best.json";
pub(crate) const VIEWS: &str = "views";
pub(super) const GROUPS: &str = "groups.csv";
pub(super) const GROUP_SUMMARY: &str = "group_summary.csv";
pub(super) const DIFFERENCES: &str = "differences.csv";
pub(super) const OUTPUTS: &str = "outputs";
/// The finished runs in the order that they finished. It exists only until the study is complete.
pub(super) const JOURNAL: &str = "runs.unfinished.csv";
const MANIFEST: &str = "manifest.json";
/// Locked while a study runs.
const LOCK: &str = ".lock";

/// The files that a study keeps in the folder `path`.
pub(crate) fn result_files(path: &Path) -> [PathBuf; 8] {
    [RUNS, SUMMARY, BEST, JOURNAL, MANIFEST, GROUPS, GROUP_SUMMARY, DIFFERENCES]
        .map(|name| path.join(name))
}

/// What to do with results that are already in a study's folder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OldResults {
    /// Go on from them if they come from the same plan and the same build, and else refuse.
    #[default]
    Resume,
    /// The same, but trust that a rebuilt program holds the same model.
    SameModel,
    /// Delete them.
    Discard,
}

pub(super) struct Folder {
    path: PathBuf,
    /// As it is on disk. A study that goes on keeps the version that it began with.
    manifest: Manifest,
    /// What it becomes, if the plan now asks for more runs.
    extended: Option<Manifest>,
    _lock: File,
}

impl Folder {
    pub(super) fn claim(
        path: &Path,
        new: &Manifest,
        tables: &TableLog,
        old: OldResults,
    ) -> Result<Self> {
        let failed = |error: io::Error| Error::writing(path.display(), &error);
        let refuse = |cause: &str| Error::input(cause).at(path.display());
        let takes_outputs =
            new.keeps_outputs() && !stored(path).is_some_and(|old| old.keeps_outputs());
        let has_outputs =
            || fs::read_dir(path.join(OUTPUTS)).is_ok_and(|mut all| all.next().is_some());
        if !is_ours(path) || (takes_outputs && has_outputs()) {
            return Err(refuse(
                "it holds files that no study wrote; choose another folder with `--out`",
            ));
        }
        fs::create_dir_all(path).map_err(failed)?;
        let lock =
            OpenOptions::new().write(true).create(true).truncate(false).open(path.join(LOCK));
        let lock = lock.map_err(failed)?;
        // Some network file systems have no locks, which is no reason not to run.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(refuse("another study is running in this folder"));
        }

        let mut extended = None;
        let manifest = if resumes(path, old) {
            let stored = stored(path).ok_or_else(|| {
                refuse("its manifest is lost or damaged; start again with `--fresh`")
            })?;
            extended = stored.extended_to(new);
            check(extended.as_ref().unwrap_or(&stored), new, tables, old)
                .map_err(|error| error.at(path.display()))?;
            stored
        } else {
            // The old manifest outlives the old results, so that a kill here mixes nothing.
            clear(path, stored(path).as_ref()).map_err(failed)?;
            new.clone()
        };
        let mut folder = Self { path: path.to_owned(), manifest, extended, _lock: lock };
        folder.check_runs()?;
        folder.record(PROGRAM, Digest::of_program()?)?;
        folder.record_tables(tables)?;
        Ok(folder)
    }

    /// The manifest of the results that a study in `path` would go on from.
    pub(super) fn resumed_manifest(path: &Path, old: OldResults) -> Option<Manifest> {
        stored(path).filter(|_| resumes(path, old))
    }

    /// Whether the study began under version 1, whose journal and whose rules it keeps.
    pub(super) fn is_first_version(&self) -> bool {
        self.manifest.version() == 1
    }

    /// If the plan asks for more runs than are stored, has `reopen` put those in a journal, and then
    /// takes the plan on.
    pub(super) fn extend(&mut self, reopen: impl FnOnce(&Self) -> Result<()>) -> Result<()> {
        let Some(extended) = self.extended.take().and_then(|new| self.manifest.extended_to(&new))
        else {
            return Ok(());
        };
        reopen(self)?;
        self.manifest = extended;
        self.save()
    }

    pub(super) fn is_complete(&self) -> bool {
        !self.file(JOURNAL).exists() && self.file(RUNS).exists()
    }

    pub(super) fn file(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    pub(super) fn changed_runs(&self) -> Error {
        self.changed(RUNS)
    }

    fn changed(&self, name: &str) -> Error {
        let cause = "it has been changed since it was written; start again with `--fresh`";
        Error::input(cause).at(self.file(name).display())
    }

    fn check_runs(&self) -> Result<()> {
        let stored = self.manifest.get::<Digest>(RESULTS);
        if !self.is_complete() || (stored.is_none() && self.is_first_version()) {
            return Ok(());
        }
        let runs = self.file(RUNS);
        let now = Digest::of_file(&runs).map_err(|error| Error::reading(runs.display(), &error))?;
        if stored != Some(now) {
            return Err(self.changed_runs());
        }
        // Outputs are large, and are read only to add to them.
        let mut others =
            self.files().into_iter().filter(|(name, _)| name == GROUPS || self.extended.is_some());
        let changed =
            others.find(|(name, digest)| Digest::of_file(&self.file(name)).ok() != Some(*digest));
        changed.map_or(Ok(()), |(name, _)| Err(self.changed(&name)))
    }

    fn files(&self) -> BTreeMap<String, Digest> {
        self.manifest.get(FILES).unwrap_or_default()
    }

    /// Call this before a run that read a table is stored.
    pub(super) fn record_tables(&mut self, tables: &TableLog) -> Result<()> {
        let read = tables.digests();
        if read.is_empty() {
            return Ok(());
        }
        let mut all: TableDigests = self.manifest.get(TABLES).unwrap_or_default();
        all.extend(read);
        self.record(TABLES, all)
    }

    /// Call this before the journal is removed.
    pub(super) fn record_runs(
        &mut self,
        runs: Digest,
        others: Vec<(String, Digest)>,
    ) -> Result<()> {
        self.record(RESULTS, runs)?;
        let all: BTreeMap<_, _> = self.files().into_iter().chain(others).collect();
        if all.is_empty() { Ok(()) } else { self.record(FILES, all) }
    }

    fn record(&mut self, key: &str, value: impl Serialize) -> Result<()> {
        if self.manifest.set(key, value) { self.save() } else { Ok(()) }
    }

    fn save(&self) -> Result<()> {
        Destination::create_alone(&self.file(MANIFEST))?.put(&self.manifest.text())
    }
}

/// Refuses results that would not have come of this study.
fn check(stored: &Manifest, new: &Manifest, tables: &TableLog, old: OldResults) -> Result<()> {
    const REMEDY: &str = "discard them with `--fresh`, or choose another folder with `--out`";
    let (version, read) = (stored.version(), stored.get(TABLES).unwrap_or_default());
    let cause = if !(1..=VERSION).contains(&version) {
        format!(
            "results of format version {version}, and this program reads up to {VERSION}; {REMEDY}"
        )
    } else if let Some(key @ ("replicas" | "precision")) = stored.difference(new) {
        format!(
            "the results of another plan (`{key}` differs, and only a sweep that asks for more can go on); {REMEDY}"
        )
    } else if let Some(key) = stored.difference(new) {
        format!("the results of another plan (`{key}` differs); {REMEDY}")
    } else if let Some(table) = tables.first_changed(&read) {
        format!("results from before the table {} was changed; {REMEDY}", quoted(table))
    } else if old == OldResults::Resume && stored.get(PROGRAM) != Some(Digest::of_program()?) {
        "results from another build of this program; discard them with `--fresh`, or keep them \
         with `--same-model` if the model has not changed"
            .into()
    } else {
        return Ok(());
    };
    Err(Error::input(format_args!("it holds {cause}")))
}

fn stored(path: &Path) -> Option<Manifest> {
    Manifest::parse(&fs::read(path.join(MANIFEST)).ok()?).ok()?
}

/// Whether whatever has the names of a study's files was written by one.
fn is_ours(path: &Path) -> bool {
    let has = |name| path.join(name).exists();
    let Ok(text) = fs::read(path.join(MANIFEST)) else {
        return ![RUNS, SUMMARY, BEST, VIEWS, JOURNAL].into_iter().any(has) || has_our_tables(path);
    };
    match Manifest::parse(&text) {
        Ok(manifest) => manifest.is_some(),
        Err(_) => Manifest::is_remnant(&text) || has_our_tables(path),
    }
}

fn has_our_tables(path: &Path) -> bool {
    let is_ours = |name| is_our_table(&path.join(name));
    path.join(LOCK).exists() && [RUNS, SUMMARY, JOURNAL].into_iter().all(is_ours)
}

/// Also if there is no such file.
pub(super) fn is_our_table(file: &Path) -> bool {
    line(file, 0).is_none_or(|header| header.starts_with("scenario,"))
}

fn resumes(path: &Path, old: OldResults) -> bool {
    old != OldResults::Discard
        && [RUNS, JOURNAL].iter().any(|name| line(&path.join(name), 1).is_some())
}

fn line(file: &Path, index: usize) -> Option<String> {
    let line = BufReader::new(File::open(file).ok()?).split(b'\n').nth(index)?;
    Some(String::from_utf8_lossy(&line.unwrap_or_default()).into_owned())
}

/// Of the files that not every study has, only those go that the `old` one can have written.
fn clear(path: &Path, old: Option<&Manifest>) -> io::Result<()> {
    let files = [SUMMARY, BEST, RUNS, JOURNAL].into_iter();
    let tables = [GROUPS, GROUP_SUMMARY, DIFFERENCES]
        .into_iter()
        .filter(|name| is_our_table(&path.join(name)));
    let had_outputs = old.is_some_and(Manifest::keeps_outputs);
    let folders = [VIEWS].into_iter().chain(had_outputs.then_some(OUTPUTS));
    let files = files.chain(tables).map(|name| fs::remove_file(path.join(name)));
    let mut removals = files.chain(folders.map(|name| fs::remove_dir_all(path.join(name))));
    let failure =
        removals.find(|done| done.as_ref().is_err_and(|e| e.kind() != io::ErrorKind::NotFound));
    failure.unwrap_or(Ok(()))
}
