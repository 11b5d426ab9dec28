//! Puts a large file on the disk while it is being written, so that little is left to wait for.

use std::fs::File;
use std::io::{self, Write};
use std::thread::{Builder, JoinHandle};

use super::sync;

/// How many bytes are worth a thread.
const STRETCH: usize = 8 << 20;

/// A file that is synced now and then, on another thread.
pub(super) struct SyncingFile {
    file: File,
    /// The bytes since the last sync began.
    written: usize,
    syncing: Option<JoinHandle<io::Result<()>>>,
}

impl SyncingFile {
    pub(super) fn new(file: File) -> Self {
        Self { file, written: 0, syncing: None }
    }
}

impl Write for SyncingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.written >= STRETCH && self.syncing.as_ref().is_none_or(JoinHandle::is_finished) {
            self.flush()?;
            // Without a thread, the sync at the end does it all.
            let spawn = |file| Builder::new().spawn(move || sync(&file));
            (self.syncing, self.written) = (self.file.try_clone().and_then(spawn).ok(), 0);
        }
        self.file.write(bytes).inspect(|count| self.written += count)
    }

    /// The system tells of a lost write only once, so no sync's result may be dropped.
    fn flush(&mut self) -> io::Result<()> {
        let lost = |_| Err(io::Error::other("the thread that syncs it has failed"));
        self.syncing.take().map_or(Ok(()), |thread| thread.join().unwrap_or_else(lost))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_file_is_whole_and_a_failed_sync_is_told() {
        let kept = tempfile::NamedTempFile::new().unwrap();
        let mut file = SyncingFile::new(kept.reopen().unwrap());
        file.write_all(&vec![1; STRETCH]).unwrap();
        file.write_all(b"end").unwrap();
        assert!(file.syncing.is_some());
        file.flush().unwrap();
        assert_eq!(std::fs::read(&kept).unwrap()[STRETCH - 1..], *b"\x01end");

        file.syncing = Some(std::thread::spawn(|| Err(io::ErrorKind::StorageFull.into())));
        assert_eq!(file.flush().unwrap_err().kind(), io::ErrorKind::StorageFull);
    }
}
