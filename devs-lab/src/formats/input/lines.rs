//! A file as lines of text, whatever its encoding and its line ends.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::{Error, Notes, Result};

/// The most bytes in a line, or in a row whose quoted cell spans lines.
pub(super) const LONGEST_LINE: usize = 1 << 20;
const LARGEST_WORKBOOK: u64 = 256 << 20;

pub(crate) struct Lines {
    name: String,
    source: Box<dyn BufRead + Send>,
    bytes: Vec<u8>,
    number: u64,
    after_return: bool,
    /// How the line before the last ended.
    break_before: &'static str,
    /// Whether it is no text but an archive, as a workbook is.
    is_archive: bool,
    legacy: bool,
    pub(super) notes: Notes,
}

impl Lines {
    /// Opens a file, or standard input for `-`.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let (name, source) = Self::source(path)?;
        Self::new(name, source, Notes::default())
    }

    /// The bytes that [`open`](Self::open) reads, and their name.
    pub(crate) fn source(path: &Path) -> Result<(String, Box<dyn Read + Send>)> {
        if path == Path::new("-") {
            return Ok(("standard input".into(), Box::new(io::stdin())));
        }
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Error::reading(&name, &error))?;
        Ok((name, Box::new(file)))
    }

    pub(crate) fn new(
        name: String,
        mut source: impl Read + Send + 'static,
        notes: Notes,
    ) -> Result<Self> {
        // One read only: a live stream may have no more to give yet.
        let mut start = vec![0; 4];
        let length = source.read(&mut start).map_err(|error| Error::reading(&name, &error))?;
        start.truncate(length);
        let is_archive = start == b"PK\x03\x04";
        let encoding = match start[..] {
            [0xd0, 0xcf, 0x11, 0xe0] => {
                return Err(Error::input(
                    "this is an old or a locked workbook; save it as .xlsx or CSV",
                )
                .at(name));
            }
            [0x1f, 0x8b, ..] => {
                return Err(Error::input("this is compressed; pipe it in through `zcat`").at(name));
            }
            [1..=255, 0, ..] => Some(UTF_16LE),
            [0, 1..=255, ..] => Some(UTF_16BE),
            _ => None,
        };
        let decoded = DecodeReaderBytesBuilder::new()
            .encoding(encoding)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(Cursor::new(start).chain(source));
        let source = Box::new(BufReader::with_capacity(1 << 16, decoded));
        Ok(Self {
            name,
            source,
            bytes: Vec::new(),
            number: 0,
            after_return: false,
            break_before: "",
            is_archive,
            legacy: false,
            notes,
        })
    }

    /// Counts the first line as line `number`.
    pub(crate) fn starting_at(self, number: u64) -> Self {
        Self { number: number - 1, ..self }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The number of the line last read, from 1.
    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    pub(crate) fn place(&self, line: u64) -> String {
        format!("{}, line {line}", self.name)
    }

    pub(super) fn break_before(&self) -> &'static str {
        self.break_before
    }

    /// The whole file, if it may be a workbook.
    pub(super) fn workbook(&mut self) -> Result<Option<Vec<u8>>> {
        if !std::mem::take(&mut self.is_archive) {
            return Ok(None);
        }
        let mut bytes = Vec::new();
        let read = self.source.by_ref().take(LARGEST_WORKBOOK + 1).read_to_end(&mut bytes);
        if read.map_err(|error| Error::reading(&self.name, &error))? as u64 > LARGEST_WORKBOOK {
            return Err(
                Error::input("a workbook is at most 256 MiB; save it as CSV").at(&self.name)
            );
        }
        Ok(Some(bytes))
    }

    /// Adds the next line to `text`, without its end. False at the end of the file.
    pub(crate) fn append(&mut self, text: &mut String) -> Result<bool> {
        if !self.read_bytes()? {
            return Ok(false);
        }
        self.number += 1;
        if self.bytes.contains(&0) {
            return Err(
                Error::input("this is not text: it holds a NUL").at(self.place(self.number))
            );
        }
        match str::from_utf8(&self.bytes) {
            // Files that were joined with `cat` have a byte-order mark in the middle.
            Ok(line) => text.push_str(line.trim_start_matches('\u{feff}')),
            Err(_) => {
                if !std::mem::replace(&mut self.legacy, true) {
                    let place = self.place(self.number);
                    self.notes
                        .tell(format_args!("{place} is not UTF-8, and is read as Windows-1252"));
                }
                text.push_str(&WINDOWS_1252.decode_without_bom_handling(&self.bytes).0);
            }
        }
        Ok(true)
    }

    fn read_bytes(&mut self) -> Result<bool> {
        self.bytes.clear();
        self.break_before = if self.after_return { "\r" } else { "\n" };
        loop {
            let chunk = match self.source.fill_buf() {
                Ok([]) => return Ok(!self.bytes.is_empty()),
                Ok(chunk) => chunk,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(Error::reading(&self.name, &error)),
            };
            if std::mem::take(&mut self.after_return) && chunk[0] == b'\n' {
                self.break_before = "\r\n";
                self.source.consume(1);
                continue;
            }
            let end = chunk.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            let length = end.unwrap_or(chunk.len());
            self.bytes.extend_from_slice(&chunk[..length]);
            self.after_return = chunk.get(length) == Some(&b'\r');
            self.source.consume(length + usize::from(end.is_some()));
            if self.bytes.len() > LONGEST_LINE {
                let place = self.place(self.number + 1);
                return Err(Error::input("the line is longer than the limit of 1 MiB").at(place));
            }
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}
