//! Where a result goes: standard output, or a file that is replaced whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// A result being written. Dropped before [`finish`](Self::finish), it leaves a file as it was.
pub(crate) struct Destination {
    name: String,
    writer: BufWriter<Box<dyn Write + Send>>,
    /// Whether someone is watching, and wants each row at once.
    live: bool,
    draft: Option<Draft>,
}

/// A hidden file beside the target, which takes its place when it is complete.
struct Draft {
    file: File,
    path: PathBuf,
    target: PathBuf,
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

impl Destination {
    pub(crate) fn stdout() -> Self {
        Self::stream("standard output", io::stdout().is_terminal(), io::stdout())
    }

    pub(crate) fn stderr() -> Self {
        Self::stream("standard error", io::stderr().is_terminal(), io::stderr())
    }

    fn stream(name: &str, live: bool, stream: impl Write + Send + 'static) -> Self {
        let writer = BufWriter::with_capacity(1 << 16, Box::new(stream) as _);
        Self { name: name.to_owned(), writer, live, draft: None }
    }

    /// The file if there is one, and else standard output.
    pub(crate) fn to(path: Option<&Path>) -> Result<Self> {
        path.map_or_else(|| Ok(Self::stdout()), Self::create)
    }

    /// A file, or standard output for `-`.
    pub(crate) fn create(path: &Path) -> Result<Self> {
        if path == Path::new("-") || path == Path::new("/dev/stdout") {
            return Ok(Self::stdout());
        }
        Self::open(path, &format!(".{}", std::process::id()))
    }

    /// A file in a folder that this process has to itself. The draft has a fixed name, so the next
    /// attempt clears away what a killed one left.
    pub(crate) fn create_alone(path: &Path) -> Result<Self> {
        Self::open(path, "")
    }

    /// A new file that gets each write at once, so that a crash loses none.
    pub(crate) fn log(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let file = File::create_new(path).map_err(|error| Error::writing(&name, &error))?;
        Ok(Self::stream(&name, true, file))
    }

    fn open(path: &Path, tag: &str) -> Result<Self> {
        let name = path.display().to_string();
        Self::try_open(path, &name, tag).map_err(|error| Error::writing(&name, &error))
    }

    fn try_open(path: &Path, name: &str, tag: &str) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if let Some(existing) = &existing {
            // This also refuses a folder and a read-only file, which a rename would not.
            let file = OpenOptions::new().append(true).open(path)?;
            if !existing.is_file() {
                return Ok(Self::stream(name, false, file));
            }
        }
        // A link keeps pointing at the result.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let own_name = target.file_name().ok_or(io::ErrorKind::InvalidFilename)?;
        let path = target.with_file_name(format!(".{}{tag}.tmp", own_name.display()));
        let draft = Draft { file: File::create(&path)?, path, target };
        if let Some(existing) = existing {
            draft.file.set_permissions(existing.permissions())?;
        }
        let mut sink = Self::stream(name, false, draft.file.try_clone()?);
        sink.draft = Some(draft);
        Ok(sink)
    }

    pub(crate) fn write(&mut self, text: &str) -> Result<()> {
        self.write_bytes(text.as_bytes())
    }

    pub(crate) fn write_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.writer.write_all(bytes).map_err(|error| self.failed(&error))?;
        if self.live { self.flush() } else { Ok(()) }
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        self.writer.flush().map_err(|error| self.failed(&error))
    }

    /// Whether what is written can be read before the end.
    pub(crate) fn is_stream(&self) -> bool {
        self.draft.is_none()
    }

    /// Where there is likely to be room for a file as large as this one.
    pub(super) fn folder(&self) -> PathBuf {
        let beside = self.draft.as_ref().and_then(|draft| draft.path.parent());
        beside.map_or_else(std::env::temp_dir, Path::to_owned)
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.flush()?;
        let Some(Draft { file, path, target }) = &self.draft else { return Ok(()) };
        file.sync_data()
            .and_then(|()| fs::rename(path, target))
            .map_err(|error| self.failed(&error))
    }

    /// Writes the whole result.
    pub(crate) fn put(mut self, text: &str) -> Result<()> {
        self.write(text)?;
        self.finish()
    }

    fn failed(&self, error: &io::Error) -> Error {
        Error::writing(&self.name, error)
    }
}
