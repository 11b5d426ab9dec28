//! A hidden file beside a result, which takes its place when it is complete.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// Dropped before [`commit`](Self::commit), it is deleted.
pub(super) struct Draft {
    pub(super) file: File,
    pub(super) path: PathBuf,
    target: PathBuf,
    is_kept: bool,
}

impl Draft {
    pub(super) fn beside(target: &Path, tag: &str) -> io::Result<Self> {
        // A link keeps pointing at the result.
        let target = fs::canonicalize(target).unwrap_or_else(|_| target.to_owned());
        let name = target.file_name().ok_or(ErrorKind::InvalidFilename)?;
        let path = target.with_file_name(format!(".{}{tag}.tmp", name.display()));
        Ok(Self { file: File::create(&path)?, path, target, is_kept: false })
    }

    /// Puts the draft in the target's place. If that fails the draft stays, and the error names it.
    pub(super) fn commit(self) -> io::Result<()> {
        self.commit_by(|from, to| fs::rename(from, to))
    }

    fn commit_by(mut self, rename: fn(&Path, &Path) -> io::Result<()>) -> io::Result<()> {
        // A file that is mounted on its own, as in a container, can only be written in place.
        let replace = |()| rename(&self.path, &self.target).or_else(|_| self.copy());
        sync(&self.file).and_then(replace).map_err(|cause| {
            self.is_kept = true;
            io::Error::other(format!("{cause}; the result is kept in {}", self.path.display()))
        })
    }

    fn copy(&self) -> io::Result<()> {
        let (mut draft, mut target) = (File::open(&self.path)?, File::create(&self.target)?);
        io::copy(&mut draft, &mut target).and_then(|_| sync(&target))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if !self.is_kept {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// Puts what was written on the disk, unless the file system has no way to, as some shares have not.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    // Their codes for that vary, and some have no kind; these are the kinds of a lost write.
    let is_loss = |error: &io::Error| {
        use ErrorKind::{QuotaExceeded, StaleNetworkFileHandle, StorageFull};
        const EIO: i32 = 5;
        matches!(error.kind(), QuotaExceeded | StaleNetworkFileHandle | StorageFull)
            || (cfg!(unix) && error.raw_os_error() == Some(EIO))
    };
    file.sync_data().or_else(|error| if is_loss(&error) { Err(error) } else { Ok(()) })
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn draft(target: &Path) -> Draft {
        let mut draft = Draft::beside(target, "").unwrap();
        draft.file.write_all(b"new").unwrap();
        draft
    }

    #[test]
    fn a_file_that_cannot_be_renamed_over_is_written_in_place() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("out");
        fs::write(&target, "old and longer").unwrap();
        draft(&target).commit_by(|_, _| Err(ErrorKind::ResourceBusy.into())).unwrap();
        assert_eq!(fs::read_to_string(target).unwrap(), "new");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[test]
    fn a_result_that_cannot_take_its_place_is_kept_and_named() {
        let folder = tempfile::tempdir().unwrap();
        let draft = draft(&folder.path().join("out"));
        fs::create_dir(folder.path().join("out")).unwrap();
        let error = draft.commit().unwrap_err().to_string();
        let kept = error.split_once("is kept in ").unwrap().1;
        assert_eq!(fs::read_to_string(kept).unwrap(), "new");
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_file_that_cannot_be_synced_still_takes_its_place() {
        let folder = tempfile::tempdir().unwrap();
        let mut draft = draft(&folder.path().join("out"));
        draft.file = File::create("/dev/null").unwrap();
        assert!(draft.file.sync_data().is_err());
        draft.commit().unwrap();
        assert_eq!(fs::read_to_string(folder.path().join("out")).unwrap(), "new");
    }
}
