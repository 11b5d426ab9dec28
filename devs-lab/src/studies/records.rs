//! Reading back the rows of a study's own tables, byte for byte. A quoted cell may hold a line end.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

const LONGEST_ROW: u64 = 256 << 20;

/// Cuts `text` after each `mark` that is not in quotes.
fn pieces(text: &str, mark: char) -> impl Iterator<Item = &str> {
    let mut in_quotes = false;
    text.split_inclusive(move |letter| {
        in_quotes ^= letter == '"';
        letter == mark && !in_quotes
    })
}

/// The rows of `text`, each with its line end.
pub(super) fn records(text: &str) -> impl Iterator<Item = &str> {
    pieces(text, '\n')
}

/// The cells of a row with its line end, as they are written.
pub(super) fn raw_cells(row: &str) -> impl Iterator<Item = &str> {
    pieces(row, ',').map(|cell| cell.strip_suffix([',', '\n']).unwrap_or(cell))
}

/// The scenario and the replica with which a row begins.
pub(super) fn place(row: &str) -> Option<(u64, u32)> {
    let mut cells = row.split(',');
    Some((cells.next()?.parse().ok()?, cells.next()?.parse().ok()?))
}

pub(crate) struct RecordReader {
    path: PathBuf,
    reader: BufReader<File>,
    /// How many bytes it has given out.
    pub(super) read: u64,
    ahead: Option<String>,
}

impl RecordReader {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(|error| Error::reading(path.display(), &error))?;
        Ok(Self { path: path.to_owned(), reader: BufReader::new(file), read: 0, ahead: None })
    }

    /// A row that was cut short has no line end.
    pub(crate) fn next(&mut self) -> Result<Option<String>> {
        if self.ahead.is_some() {
            return Ok(self.ahead.take());
        }
        let (mut row, mut reader) = (Vec::new(), (&mut self.reader).take(LONGEST_ROW));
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

    /// The next row of the run at `wanted`, in a table that is in the order of the runs.
    pub(super) fn next_of(&mut self, wanted: (u64, u32)) -> Result<Option<String>> {
        while let Some(row) = self.next()? {
            match place(&row) {
                Some(found) if found == wanted => return Ok(Some(row)),
                Some(found) if found > wanted => {
                    self.ahead = Some(row);
                    break;
                }
                _ => {}
            }
        }
        Ok(None)
    }
}
