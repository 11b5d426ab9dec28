//! Finished runs on disk: appended as they finish, and read back to resume.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::folder::{Folder, GROUPS, JOURNAL, RUNS};
use super::records::{RecordReader, raw_cells};
use super::tables::RunRows;
use crate::error::{Error, Result, tell};
use crate::formats::output::{Destination, sync};

/// A kill loses nothing that was written. This bounds what a power cut can lose.
const SYNC_PERIOD: Duration = Duration::from_secs(5);

/// A row is that of `runs.csv`; then, if there are groups, a cell with its rows of `groups.csv`;
/// and then a checksum.
pub(super) struct Journal {
    path: PathBuf,
    header: String,
    /// Whether `path` is the table of a complete study, which is only read.
    complete: bool,
    has_groups: bool,
    /// Not in version 1.
    has_checksums: bool,
    reader: Option<RecordReader>,
    /// The groups of a complete study.
    groups: Option<RecordReader>,
    /// The bytes that have been read back, and found sound.
    sound: u64,
    writer: Option<File>,
    synced: Instant,
}

impl Journal {
    /// `runs_header` is that of `runs.csv`.
    pub(super) fn open(folder: &Folder, runs_header: &str, has_groups: bool) -> Result<Self> {
        let (complete, has_checksums) = (folder.is_complete(), !folder.is_first_version());
        let more = [(has_groups, ",groups"), (has_checksums, ",crc32")];
        let more: String = more.iter().filter(|(has, _)| *has).map(|(_, name)| *name).collect();
        let header = format!("{}{more}\n", &runs_header[..runs_header.len() - 1]);
        let path = folder.file(if complete { RUNS } else { JOURNAL });
        let mut reader = RecordReader::open(&path).ok();
        let first = reader.as_mut().map(RecordReader::next).transpose()?.flatten();
        let reader = reader
            .filter(|_| first.as_deref() == Some(if complete { runs_header } else { &header }));
        let groups = (complete && has_groups).then(|| RecordReader::open(&folder.file(GROUPS)));
        Ok(Self {
            path,
            header,
            complete,
            has_groups,
            has_checksums,
            sound: reader.as_ref().map_or(0, |reader| reader.read),
            reader,
            groups: groups.transpose()?,
            writer: None,
            synced: Instant::now(),
        })
    }

    /// Makes a complete study an unfinished one, with all its runs in a journal.
    pub(super) fn reopen(mut self, folder: &Folder) -> Result<()> {
        if !self.complete {
            return Ok(());
        }
        let mut journal = Destination::create_alone(&folder.file(JOURNAL))?;
        journal.write(&self.header)?;
        while let Some(rows) = self.read()? {
            journal.write(&self.line(&rows))?;
        }
        journal.finish()
    }

    /// The next run that an earlier attempt wrote. A row cut short by a kill has no line end.
    pub(super) fn read(&mut self) -> Result<Option<RunRows>> {
        let line = self.reader.as_mut().map(RecordReader::next).transpose()?.flatten();
        let Some(run) = line.filter(|line| line.ends_with('\n')) else { return Ok(None) };
        let mut rows = RunRows { run, groups: String::new() };
        if let Some((groups, place)) = self.groups.as_mut().zip(rows.place()) {
            while let Some(row) = groups.next_of(place)? {
                rows.groups += &row;
            }
        }
        if self.complete {
            return Ok(Some(rows));
        }
        let found = self.split(&rows.run).filter(|found| self.line(found) == rows.run);
        if found.is_none() {
            let path = self.path.display();
            tell(
                "note",
                format_args!(
                    "a row of {path} is damaged, so the runs from there on are made again"
                ),
            );
        }
        Ok(found)
    }

    fn split(&self, line: &str) -> Option<RunRows> {
        let mut rest =
            if self.has_checksums { line.rsplit_once(',')?.0 } else { line.strip_suffix('\n')? };
        let mut groups = String::new();
        if self.has_groups {
            let cell = raw_cells(rest).last()?;
            groups = cell.strip_prefix('"')?.strip_suffix('"')?.replace("\"\"", "\"");
            rest = rest.strip_suffix(cell)?.strip_suffix(',')?;
        }
        Some(RunRows { run: format!("{rest}\n"), groups })
    }

    fn line(&self, rows: &RunRows) -> String {
        let mut line = rows.run.strip_suffix('\n').unwrap_or(&rows.run).to_owned();
        if self.has_groups {
            line += &format!(",\"{}\"", rows.groups.replace('"', "\"\""));
        }
        if self.has_checksums {
            line += &format!(",{:08x}", crc32fast::hash(line.as_bytes()));
        }
        line + "\n"
    }

    /// Keeps the row last read. Whatever follows the last kept row is overwritten.
    pub(super) fn approve(&mut self) {
        self.sound = self.reader.as_ref().map_or(self.sound, |reader| reader.read);
    }

    pub(super) fn stop_reading(&mut self) {
        (self.reader, self.groups) = (None, None);
    }

    pub(super) fn append(&mut self, rows: &RunRows) -> Result<()> {
        let line = self.line(rows);
        self.try_append(&line).map_err(|error| Error::writing(self.path.display(), &error))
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
        // A search may have had no scenario to run.
        if !self.path.exists() {
            return Ok(());
        }
        fs::remove_file(&self.path).map_err(|error| Error::writing(self.path.display(), &error))
    }
}
