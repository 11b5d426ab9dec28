//! The tables that a model is built from, and the record of which were read.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use serde::de::DeserializeOwned;

use super::digest::Digest;
use crate::error::{Error, Notes, Result};
use crate::formats::input::{self, InputOptions, Lines};

/// Reads a table whose header names the fields of the struct `T`, such as a graph's edges.
///
/// The file may be saved in any of the ways that a file of events may be, and has at most 50
/// million rows. A column that is no field is named in a note on standard error.
///
/// In a study, a relative path that leads to no file from the working directory is taken from the
/// plan's folder. A study or a checkpoint does not go on if the file has changed.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Road { from: String, to: String, length: f64 }
///
/// # let path = std::env::temp_dir().join(format!("roads-{}.csv", std::process::id()));
/// std::fs::write(&path, "From;To;Length (km)\nUlm;Bonn;402,5\n")?;
/// let roads: Vec<Road> = devs_lab::read_table(&path)?;
/// assert_eq!(roads[0].length, 402.5);
/// # std::fs::remove_file(path)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the file cannot be read, has no such header, or has a cell that does not fit its field. The
/// error names the line and the column.
pub fn read_table<T: DeserializeOwned>(path: impl AsRef<Path>) -> Result<Vec<T>, Error> {
    read_table_with(path, &InputOptions::default())
}

/// As [`read_table`], for a file that needs `options` to say what it means.
///
/// The origin and the gaps are those of the field `time`, or else of the first column that is a
/// `Time`. A timestamp in any other such column counts from the origin too.
///
/// ```
/// use devs_lab::{ClockForm, InputOptions, read_table_with};
/// use devs_runtime::Time;
///
/// #[derive(serde::Deserialize)]
/// struct Period { start: Time, share: f64 }
///
/// # let path = std::env::temp_dir().join(format!("periods-{}.csv", std::process::id()));
/// std::fs::write(&path, "Start,VIP share\n8:30,10%\n")?;
/// let options = InputOptions::default().column("share", "VIP share").clock(ClockForm::HoursMinutes);
/// let periods: Vec<Period> = read_table_with(&path, &options)?;
/// assert_eq!((periods[0].start, periods[0].share), (Time::mins(510), 0.1));
/// # std::fs::remove_file(path)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As for [`read_table`]; also if the file has no column or sheet that `options` names.
pub fn read_table_with<T: DeserializeOwned>(
    path: impl AsRef<Path>,
    options: &InputOptions,
) -> Result<Vec<T>, Error> {
    let (name, log) = (path.as_ref(), TableLog::current());
    let (path, digest) = (log.resolve(name), Arc::<Mutex<Digest>>::default());
    let read = |options: &InputOptions| {
        let (shown, source) = Lines::source(&path)?;
        *lock(&digest) = Digest::default();
        let source = DigestReader { source, digest: Arc::clone(&digest) };
        input::records(Lines::new(shown, source, log.notes.clone())?, options)
    };
    // What the user has said of the input file settles a table only where nothing else does.
    let (settled, mut rows) = (options.or(&log.fallback), read(options));
    if rows.is_err() && settled != *options && path.is_file() {
        rows = read(&settled);
    }
    rows.inspect(|_| log.record(name, *lock(&digest)))
}

/// The tables that were read for one run, or for all the runs of a study.
#[derive(Debug, Default)]
pub(crate) struct TableLog {
    /// That of the plan.
    folder: PathBuf,
    /// The options for a table that is refused without them.
    fallback: InputOptions,
    notes: Notes,
    read: Mutex<TableDigests>,
    /// A table that had two contents.
    changed: Mutex<Option<String>>,
}

/// By the path that `read_table` was given.
pub(crate) type TableDigests = BTreeMap<String, Digest>;

thread_local! {
    /// The log of the model that this thread is building.
    static BUILDING: RefCell<Option<Arc<TableLog>>> = const { RefCell::new(None) };
}

/// What is read at other times, as in `main`, or on other threads. Any model may come from it.
static ELSEWHERE: LazyLock<Arc<TableLog>> = LazyLock::new(Arc::default);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl TableLog {
    /// `options` are those of the input file.
    pub(crate) fn new(folder: &Path, options: &InputOptions) -> Arc<Self> {
        Arc::new(Self { folder: folder.to_owned(), fallback: options.general(), ..Self::default() })
    }

    fn current() -> Arc<Self> {
        BUILDING.with_borrow(Clone::clone).unwrap_or_else(|| Arc::clone(&ELSEWHERE))
    }

    /// Records the tables that `build` reads. It must not unwind.
    pub(crate) fn during<T>(self: &Arc<Self>, build: impl FnOnce() -> T) -> T {
        let outer = BUILDING.replace(Some(Arc::clone(self)));
        let built = build();
        BUILDING.set(outer);
        built
    }

    /// The file that `read_table` takes `name` for.
    pub(crate) fn resolve(&self, name: &Path) -> PathBuf {
        let beside = self.folder.join(name);
        if beside == name || !beside.exists() {
            return name.to_owned();
        }
        if !name.exists() {
            return beside;
        }
        if name.canonicalize().ok() != beside.canonicalize().ok() {
            let (name, beside) = (name.display(), beside.display());
            self.notes
                .tell(format_args!("{name} is read from the working directory, not {beside}"));
        }
        name.to_owned()
    }

    fn record(&self, name: &Path, digest: Digest) {
        let name = name.display().to_string();
        if lock(&self.read).insert(name.clone(), digest).is_some_and(|earlier| earlier != digest) {
            lock(&self.changed).get_or_insert(name);
        }
    }

    /// Takes in what another process has read, or else names a table that differs from this one's.
    pub(crate) fn merge(&self, theirs: TableDigests) -> Result<(), String> {
        if let Some(name) = self.first_changed(&theirs) {
            return Err(name.to_owned());
        }
        lock(&self.read).extend(theirs);
        Ok(())
    }

    /// Every table that has been read so far, here or outside the building of any model.
    pub(crate) fn digests(&self) -> TableDigests {
        let mut all = lock(&ELSEWHERE.read).clone();
        all.extend(lock(&self.read).iter().map(|(name, digest)| (name.clone(), *digest)));
        all
    }

    /// The files of those tables.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        self.digests().keys().map(|name| self.resolve(name.as_ref())).collect()
    }

    /// Refuses to go on if two models were built from two contents of one table.
    pub(crate) fn check_unchanged(&self) -> Result<()> {
        let cause = "it has changed since an earlier run read it";
        lock(&self.changed).as_ref().map_or(Ok(()), |name| Err(Error::input(cause).at(name)))
    }

    /// The first of the `stored` tables that has another content now. One that is gone has none,
    /// and no model can be built from it.
    pub(crate) fn first_changed<'a>(&self, stored: &'a TableDigests) -> Option<&'a str> {
        let known = self.digests();
        let on_disk = |name: &str| {
            let path = self.resolve(Path::new(name));
            path.is_file().then(|| Digest::of_file(&path).ok())?
        };
        let now = |name: &str| known.get(name).copied().or_else(|| on_disk(name));
        let changed = stored.iter().find(|(name, then)| now(name).is_some_and(|now| now != **then));
        changed.map(|(name, _)| name.as_str())
    }
}

/// Digests the very bytes that are parsed, which a second pass over the file might not.
struct DigestReader<R> {
    source: R,
    digest: Arc<Mutex<Digest>>,
}

impl<R: Read> Read for DigestReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.source.read(buffer)?;
        lock(&self.digest).add(&buffer[..length]);
        Ok(length)
    }
}
