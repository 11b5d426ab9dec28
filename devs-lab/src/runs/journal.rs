//! The outputs and samples before a checkpoint, from which a resumed run writes its whole result.

use std::fs::{File, OpenOptions};
use std::io::{BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use devs_runtime::{Time, Value};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

/// A [`Value`] with its kind, which its own serde form leaves out.
#[derive(Serialize, Deserialize)]
pub(super) enum Tagged {
    Empty,
    Bool(bool),
    Int(i128),
    Float(f64),
    Time(Time),
    Text(String),
    List(Vec<Tagged>),
    Record(Vec<(String, Tagged)>),
}

impl From<&Value> for Tagged {
    fn from(value: &Value) -> Self {
        match value {
            Value::Empty => Self::Empty,
            Value::Bool(flag) => Self::Bool(*flag),
            Value::Int(number) => Self::Int(*number),
            Value::Float(number) => Self::Float(*number),
            Value::Time(time) => Self::Time(*time),
            Value::List(items) => Self::List(items.iter().map(Self::from).collect()),
            Value::Record(fields) => Self::Record(
                fields.iter().map(|(name, field)| (name.clone(), field.into())).collect(),
            ),
            text => Self::Text(text.to_string()),
        }
    }
}

impl From<Tagged> for Value {
    fn from(tagged: Tagged) -> Self {
        match tagged {
            Tagged::Empty => Self::Empty,
            Tagged::Bool(flag) => Self::Bool(flag),
            Tagged::Int(number) => Self::Int(number),
            Tagged::Float(number) => Self::Float(number),
            Tagged::Time(time) => Self::Time(time),
            Tagged::Text(text) => Self::Text(text),
            Tagged::List(items) => Self::List(items.into_iter().map(Self::from).collect()),
            Tagged::Record(fields) => {
                Self::Record(fields.into_iter().map(|(name, field)| (name, field.into())).collect())
            }
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) enum LoggedRow {
    Output { date: Time, port: String, fields: Vec<(String, Tagged)> },
    Sample { date: Time, view: usize, path: String, value: Tagged },
}

/// How much of a journal a checkpoint covers.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Mark {
    length: u64,
    checksum: u32,
}

/// Rows, each after its length, in a file that only grows.
pub(super) struct ResultLog {
    name: String,
    file: BufWriter<File>,
    length: u64,
    checksum: crc32fast::Hasher,
}

impl ResultLog {
    /// Gives `replay` the rows up to `mark`, and drops those after it, which the run will make again.
    pub(super) fn open(
        path: &Path,
        mark: Mark,
        mut replay: impl FnMut(LoggedRow) -> Result<()>,
    ) -> Result<Self> {
        let name = path.display().to_string();
        let opened = OpenOptions::new()
            .read(true)
            .write(true)
            .create(mark.length == 0)
            .truncate(false)
            .open(path);
        let mut file = opened.map_err(|error| Error::writing(&name, &error))?;
        if matches!(file.try_lock(), Err(std::fs::TryLockError::WouldBlock)) {
            return Err(Error::input("another run is using this checkpoint").at(&name));
        }
        let (reading, damaged) = (
            |error| Error::reading(&name, &error),
            || Error::input("this file of the checkpoint is damaged").at(&name),
        );
        let (mut checksum, mut block, mut covered) =
            (crc32fast::Hasher::new(), vec![0; 1 << 16], (&file).take(mark.length));
        while let read @ 1.. = covered.read(&mut block).map_err(reading)? {
            checksum.update(&block[..read]);
        }
        if covered.limit() > 0 || checksum.clone().finalize() != mark.checksum {
            return Err(damaged());
        }
        file.rewind().map_err(reading)?;
        let (mut rows, mut length) = (BufReader::new((&file).take(mark.length)), [0; 4]);
        while rows.read_exact(&mut length).is_ok() {
            block.clear();
            rows.by_ref()
                .take(u32::from_le_bytes(length).into())
                .read_to_end(&mut block)
                .map_err(reading)?;
            replay(postcard::from_bytes(&block).map_err(|_| damaged())?)?;
        }
        file.set_len(mark.length)
            .and_then(|()| file.seek(SeekFrom::End(0)))
            .map_err(|error| Error::writing(&name, &error))?;
        Ok(Self { name, file: BufWriter::new(file), length: mark.length, checksum })
    }

    pub(super) fn append(&mut self, row: &LoggedRow) -> Result<()> {
        let bytes = postcard::to_stdvec(row).map_err(Error::model)?;
        let length =
            u32::try_from(bytes.len()).map_err(|_| Error::model("a row is larger than 4 GB"))?;
        for part in [&length.to_le_bytes()[..], &bytes] {
            self.file.write_all(part).map_err(|error| Error::writing(&self.name, &error))?;
            self.checksum.update(part);
            self.length += part.len() as u64;
        }
        Ok(())
    }

    /// Puts every row so far on the disk.
    pub(super) fn mark(&mut self) -> Result<Mark> {
        self.file
            .flush()
            .and_then(|()| crate::formats::output::sync(self.file.get_ref()))
            .map_err(|error| Error::writing(&self.name, &error))?;
        Ok(Mark { length: self.length, checksum: self.checksum.clone().finalize() })
    }
}
