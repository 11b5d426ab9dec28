//! Where a result goes: standard output, or a file that is replaced whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::draft::Draft;
use super::syncing::SyncingFile;
use crate::error::{Error, Result};

/// A result being written. Dropped before [`finish`](Self::finish), it leaves a file as it was.
pub(crate) struct Destination {
    name: String,
    writer: BufWriter<Box<dyn Write + Send>>,
    /// Whether someone is watching, and wants each row at once.
    live: bool,
    draft: Option<Draft>,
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
        // A file that the shell has opened for this process, perhaps to append, is not replaced.
        if is_same_file(path, io::stdout()) {
            return Ok(Self::stdout());
        }
        if is_same_file(path, io::stderr()) {
            return Ok(Self::stderr());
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
            if !existing.is_file() || is_descriptor(path) {
                return Ok(Self::stream(name, false, file));
            }
        }
        let draft = Draft::beside(path, tag)?;
        if let Some(existing) = existing {
            draft.file.set_permissions(existing.permissions())?;
        }
        let mut sink = Self::stream(name, false, SyncingFile::new(draft.file.try_clone()?));
        sink.draft = Some(draft);
        Ok(sink)
    }

    pub(crate) fn write(&mut self, text: &str) -> Result<()> {
        self.write_bytes(text.as_bytes())
    }

    #[inline(always)]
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
        self.draft.take().map_or(Ok(()), Draft::commit).map_err(|error| self.failed(&error))
    }

    /// Writes the whole result.
    pub(crate) fn put(mut self, text: &str) -> Result<()> {
        self.write(text)?;
        self.finish()
    }

    #[cold]
    fn failed(&self, error: &io::Error) -> Error {
        Error::writing(&self.name, error)
    }
}

/// Whether `path` is like `/dev/fd/3`.
fn is_descriptor(path: &Path) -> bool {
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    folder.is_some() && folder == Path::new("/dev/fd").canonicalize().ok()
}

#[cfg(unix)]
fn is_same_file(path: &Path, stream: impl std::os::fd::AsFd) -> bool {
    use std::os::unix::fs::MetadataExt;
    let open = stream.as_fd().try_clone_to_owned().and_then(|own| File::from(own).metadata());
    let identity = |file: fs::Metadata| file.is_file().then(|| (file.dev(), file.ino()));
    open.ok()
        .and_then(identity)
        .is_some_and(|open| path.metadata().ok().and_then(identity) == Some(open))
}

#[cfg(not(unix))]
fn is_same_file(_: &Path, _: impl Write) -> bool {
    false
}
