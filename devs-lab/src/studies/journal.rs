//! Finished runs on disk: appended as they finish, and read back to resume.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::folder::{Folder, JOURNAL, RUNS};
use crate::error::{Error, Result};

/// A kill loses nothing that was written. This bounds what a power cut can lose.
const SYNC_PERIOD: Duration = Duration::from_secs(5);
const LONGEST_ROW: u64 = 64 << 20;

pub(super) struct Journal {
    path: PathBuf,
    header: String,
    /// Whether `path` is the table of a complete study, which is only read.
    complete: bool,
    reader: Option<BufReader<File>>,
    /// The bytes that have been read back and found sound.
    sound: u64,
    writer: Option<File>,
    synced: Instant,
}

impl Journal {
    pub(super) fn open(folder: &Folder, header: String) -> Result<Self> {
        let complete = !folder.file(JOURNAL).exists() && folder.file(RUNS).exists();
        let path = folder.file(if complete { RUNS } else { JOURNAL });
        let reader = File::open(&path).ok().map(BufReader::new);
        let synced = Instant::now();
        let mut journal = Self { path, header, complete, reader, sound: 0, writer: None, synced };
        match journal.read()? {
            Some(row) if row == journal.header => journal.approve(&row),
            _ => journal.stop_reading(),
        }
        Ok(journal)
    }

    /// The next row that an earlier attempt wrote. A row cut short by a kill has no line end.
    pub(super) fn read(&mut self) -> Result<Option<String>> {
        let Some(reader) = &mut self.reader else { return Ok(None) };
        let (mut row, mut reader) = (Vec::new(), reader.take(LONGEST_ROW));
        let mut in_quotes = false;
        loop {
            let start = row.len();
            let read = reader.read_until(b'\n', &mut row);
            let length = read.map_err(|error| Error::reading(self.path.display(), &error))?;
            in_quotes ^= row[start..].iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
            if length == 0 || !in_quotes {
                return Ok(String::from_utf8(row).ok().filter(|row| !row.is_empty()));
            }
        }
    }

    /// Keeps the row last read. Whatever follows the last kept row is overwritten.
    pub(super) fn approve(&mut self, row: &str) {
        self.sound += row.len() as u64;
    }

    pub(super) fn stop_reading(&mut self) {
        self.reader = None;
    }

    /// Refuses to go on from a finished table that lacks runs.
    pub(super) fn check_writable(&self) -> Result<()> {
        if !self.complete {
            return Ok(());
        }
        let cause = "it has been changed since it was written; start again with `--fresh`";
        Err(Error::input(cause).at(self.path.display()))
    }

    pub(super) fn append(&mut self, row: &str) -> Result<()> {
        self.try_append(row).map_err(|error| Error::writing(self.path.display(), &error))
    }

    fn try_append(&mut self, row: &str) -> io::Result<()> {
        let file = match &mut self.writer {
            Some(file) => file,
            None => {
                let mut file = OpenOptions::new().append(true).create(true).open(&self.path)?;
                file.set_len(self.sound)?;
                if self.sound == 0 {
                    file.write_all(self.header.as_bytes())?;
                }
                self.writer.insert(file)
            }
        };
        file.write_all(row.as_bytes())?;
        if self.synced.elapsed() > SYNC_PERIOD {
            crate::formats::output::sync(file)?;
            self.synced = Instant::now();
        }
        Ok(())
    }

    /// Call this once the ordered table is in place.
    pub(super) fn remove(self) -> Result<()> {
        if self.complete {
            return Ok(());
        }
        fs::remove_file(&self.path).map_err(|error| Error::writing(self.path.display(), &error))
    }
}
