//! The folder of a study's results, and whether what is in it belongs to this study.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use serde_json::Value as Json;

use crate::error::{Error, Result};
use crate::formats::output::Destination;
use crate::runs::digest::Digest;

pub(crate) const RUNS: &str = "runs.csv";
pub(crate) const SUMMARY: &str = "summary.csv";
pub(crate) const BEST: &str = "best.json";
pub(crate) const VIEWS: &str = "views";
/// The finished runs in the order that they finished. It exists only until the study is complete.
pub(super) const JOURNAL: &str = "runs.unfinished.csv";
const MANIFEST: &str = "manifest.json";
/// Locked while a study runs. It holds the mark of the program that made the results.
const LOCK: &str = ".lock";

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
    _lock: File,
}

impl Folder {
    pub(super) fn claim(path: &Path, manifest: &Json, old: OldResults) -> Result<Self> {
        let failed = |error: io::Error| Error::writing(path.display(), &error);
        let refuse = |cause: &str| Err(Error::input(cause).at(path.display()));
        let recorded = fs::read(path.join(MANIFEST)).ok();
        let recorded = recorded.map(|bytes| serde_json::from_slice(&bytes).unwrap_or(Json::Null));
        let is_ours = recorded.as_ref().map(|recorded| recorded["format"] == manifest["format"]);
        let has = |name| path.join(name).exists();
        if !is_ours.unwrap_or(![RUNS, SUMMARY, BEST, VIEWS, JOURNAL].into_iter().any(has)) {
            return refuse(
                "it holds files that no study wrote; choose another folder with `--out`",
            );
        }

        fs::create_dir_all(path).map_err(failed)?;
        let mut options = OpenOptions::new();
        options.read(true).write(true).create(true).truncate(false);
        let mut lock = options.open(path.join(LOCK)).map_err(failed)?;
        // Some network file systems have no locks, which is no reason not to run.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return refuse("another study is running in this folder");
        }
        let (mut maker, program) = (String::new(), format!("{}\n", Digest::of_program()?));
        lock.read_to_string(&mut maker).map_err(failed)?;

        let change = recorded.as_ref().and_then(|recorded| difference(recorded, manifest));
        let resumes = old != OldResults::Discard && holds_runs(path);
        if let Some(key) = change.filter(|_| resumes) {
            return refuse(&format!(
                "it holds the results of another plan (`{key}` differs); \
                 discard them with `--fresh`, or choose another folder with `--out`"
            ));
        }
        if resumes && old == OldResults::Resume && maker != program {
            return refuse(
                "it holds results from another build of this program; discard them with \
                 `--fresh`, or keep them with `--same-model` if the model has not changed",
            );
        }
        if !resumes {
            // The old manifest outlives the old results, so that a kill here mixes nothing.
            clear(path).map_err(failed)?;
            Destination::create_alone(&path.join(MANIFEST))?.put(&format!("{manifest:#}\n"))?;
        }
        if maker != program {
            let marked = lock.rewind().and_then(|()| lock.write_all(program.as_bytes()));
            marked.and_then(|()| lock.set_len(program.len() as u64)).map_err(failed)?;
        }
        Ok(Self { path: path.to_owned(), _lock: lock })
    }

    pub(super) fn file(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }
}

fn holds_runs(path: &Path) -> bool {
    use io::BufRead;
    let has_rows = |name| {
        File::open(path.join(name)).is_ok_and(|f| io::BufReader::new(f).lines().nth(1).is_some())
    };
    has_rows(RUNS) || has_rows(JOURNAL)
}

fn clear(path: &Path) -> io::Result<()> {
    let files = [SUMMARY, BEST, RUNS, JOURNAL].map(|name| fs::remove_file(path.join(name)));
    let mut removals = files.into_iter().chain([fs::remove_dir_all(path.join(VIEWS))]);
    let failure =
        removals.find(|done| done.as_ref().is_err_and(|e| e.kind() != io::ErrorKind::NotFound));
    failure.unwrap_or(Ok(()))
}

/// The first key at which two manifests differ.
fn difference(old: &Json, new: &Json) -> Option<String> {
    let fields = new.as_object().into_iter().chain(old.as_object()).flatten();
    fields.map(|(key, _)| key).find(|&key| old[key] != new[key]).cloned()
}
