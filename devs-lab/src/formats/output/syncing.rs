//! Puts a large file on the disk while the run goes on, so that little is left to wait for.

use std::fs::File;
use std::io::{self, Write};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::{Builder, JoinHandle};

use super::sync;

/// How many bytes are worth a thread, and a sync.
const STRETCH: usize = 8 << 20;
/// How many writes may wait for the thread.
const MOST_WAITING: usize = 128;

type Thread = (SyncSender<Vec<u8>>, JoinHandle<io::Result<()>>);

/// A file that, once it is large, is written and synced on another thread.
pub(super) struct SyncingFile {
    file: File,
    /// The bytes that this thread has written since the last try to start another.
    written: usize,
    thread: Option<Thread>,
}

impl SyncingFile {
    pub(super) fn new(file: File) -> Self {
        Self { file, written: 0, thread: None }
    }
}

fn write_and_sync(mut file: File, pieces: Receiver<Vec<u8>>) -> io::Result<()> {
    let mut unsynced = STRETCH;
    for piece in pieces {
        file.write_all(&piece)?;
        unsynced += piece.len();
        if unsynced >= STRETCH {
            unsynced = 0;
            sync(&file)?;
        }
    }
    Ok(())
}

impl Write for SyncingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.written >= STRETCH {
            // Without a thread this one goes on, and the sync at the end does it all.
            let (sender, pieces) = sync_channel(MOST_WAITING);
            let spawn = |file| Builder::new().spawn(move || write_and_sync(file, pieces));
            let thread = self.file.try_clone().and_then(spawn).ok();
            (self.thread, self.written) = (thread.map(|thread| (sender, thread)), 0);
        }
        match &self.thread {
            Some((sender, _)) if sender.send(bytes.to_vec()).is_ok() => Ok(bytes.len()),
            Some(_) => self.flush().and(Err(lost())),
            None => self.file.write(bytes).inspect(|count| self.written += count),
        }
    }

    /// The system tells of a lost write only once, so the thread's result may not be dropped.
    fn flush(&mut self) -> io::Result<()> {
        let Some((sender, thread)) = self.thread.take() else { return Ok(()) };
        drop(sender);
        thread.join().unwrap_or_else(|_| Err(lost()))
    }
}

/// A draft that is given up is removed next, and some systems refuse that while it is open.
impl Drop for SyncingFile {
    fn drop(&mut self) {
        _ = self.flush();
    }
}

fn lost() -> io::Error {
    io::Error::other("the thread that writes it has failed")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_file_is_whole_and_in_order() {
        let kept = tempfile::NamedTempFile::new().unwrap();
        let mut file = SyncingFile::new(kept.reopen().unwrap());
        file.write_all(&vec![1; STRETCH]).unwrap();
        file.write_all(b"the ").unwrap();
        assert!(file.thread.is_some());
        file.flush().unwrap();
        file.write_all(b"end").unwrap();
        assert_eq!(std::fs::read(&kept).unwrap()[STRETCH - 1..], *b"\x01the end");
    }

    #[test]
    fn a_write_that_fails_on_the_thread_is_told() {
        let kept = tempfile::NamedTempFile::new().unwrap();
        for writes in [1, 2 * MOST_WAITING] {
            let mut file = SyncingFile::new(File::open(&kept).unwrap());
            file.written = STRETCH;
            let written = (0..writes).try_for_each(|_| file.write_all(b"row"));
            assert_eq!(written.is_ok(), writes == 1);
            assert!(written.and_then(|()| file.flush()).unwrap_err().raw_os_error().is_some());
        }
    }
}
