//! Finished runs on disk: appended as they finish, and read back to resume.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::folder::{Folder, JOURNAL, RUNS};
use crate::error::{Error, Result, tell};
use crate::formats::output::sync;

/// A kill loses nothing that was written. This bounds what a power cut can lose.
const SYNC_PERIOD: Duration = Duration::from_secs(5);
const LONGEST_ROW: u64 = 64 << 20;

/// Each row ends in a further cell, with a checksum of the others.
pub(super) struct Journal {
    path: PathBuf,
    header: String,
    /// Whether `path` is the table of a complete study, which is only read.
    complete: bool,
    /// Not in such a table, whose digest is in the manifest, nor in a journal of version 1.
    has_checksums: bool,
    reader: Option<BufReader<File>>,
    /// The bytes that have been read back, and those of them that were found sound.
    read: u64,
    sound: u64,
    writer: Option<File>,
    synced: Instant,
}

impl Journal {
    pub(super) fn open(folder: &Folder, mut header: String) -> Result<Self> {
        let complete = folder.is_complete();
        let has_checksums = !complete && !folder.is_first_version();
        if has_checksums {
            header.insert_str(header.len() - 1, ",crc32");
        }
        let path = folder.file(if complete { RUNS } else { JOURNAL });
        let (reader, synced) = (File::open(&path).ok().map(BufReader::new), Instant::now());
        let mut journal = Self {
            path,
            header,
            complete,
            has_checksums,
            reader,
            read: 0,
            sound: 0,
            writer: None,
            synced,
        };
        match journal.read_line()? {
            Some(line) if line == journal.header => journal.approve(),
            _ => journal.stop_reading(),
        }
        Ok(journal)
    }

    /// The next row that an earlier attempt wrote. A row cut short by a kill has no line end.
    pub(super) fn read(&mut self) -> Result<Option<String>> {
        let line = match self.read_line()? {
            Some(line) if self.has_checksums && line.ends_with('\n') => line,
            other => return Ok(other),
        };
        let row = line.rsplit_once(',').map(|(cells, _)| format!("{cells}\n"));
        let row = row.filter(|row| with_checksum(row) == line);
        if row.is_none() {
            let path = self.path.display();
            tell(
                "note",
                format_args!(
                    "a row of {path} is damaged, so the runs from there on are made again"
                ),
            );
        }
        Ok(row)
    }

    fn read_line(&mut self) -> Result<Option<String>> {
        let Some(reader) = &mut self.reader else { return Ok(None) };
        let (mut row, mut reader) = (Vec::new(), reader.take(LONGEST_ROW));
        let mut in_quotes = false;
        loop {
            let start = row.len();
            let read = reader.read_until(b'\n', &mut row);
            let length = read.map_err(|error| Error::reading(self.path.display(), &error))?;
            in_quotes ^= row[start..].iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
            if length == 0 || !in_quotes {
                self.read += row.len() as u64;
                return Ok(String::from_utf8(row).ok().filter(|row| !row.is_empty()));
            }
        }
    }

    /// Keeps the row last read. Whatever follows the last kept row is overwritten.
    pub(super) fn approve(&mut self) {
        self.sound = self.read;
    }

    pub(super) fn stop_reading(&mut self) {
        self.reader = None;
    }

    pub(super) fn append(&mut self, row: &str) -> Result<()> {
        let line = if self.has_checksums { &with_checksum(row) } else { row };
        self.try_append(line).map_err(|error| Error::writing(self.path.display(), &error))
    }

    fn try_append(&mut self, row: &str) -> io::Result<()> {
        let file = match &mut self.writer {
            Some(file) => file,
            None => {
                // Windows does not let a file that is open to append be cut.
                let mut file =
                    OpenOptions::new().write(true).create(true).truncate(false).open(&self.path)?;
                file.set_len(self.sound)?;
                file.seek(SeekFrom::End(0))?;
                if self.sound == 0 {
                    file.write_all(self.header.as_bytes())?;
                }
                self.writer.insert(file)
            }
        };
        file.write_all(row.as_bytes())?;
        if self.synced.elapsed() > SYNC_PERIOD {
            sync(file)?;
            self.synced = Instant::now();
        }
        Ok(())
    }

    /// Call this once the ordered table is in place.
    pub(super) fn remove(self) -> Result<()> {
        if self.complete {
            return Ok(());
        }
        drop(self.writer);
        fs::remove_file(&self.path).map_err(|error| Error::writing(self.path.display(), &error))
    }
}

fn with_checksum(row: &str) -> String {
    let cells = row.strip_suffix('\n').unwrap_or(row);
    format!("{cells},{:08x}\n", crc32fast::hash(cells.as_bytes()))
}
