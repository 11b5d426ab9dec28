//! The outputs and samples before a checkpoint, from which a resumed run writes its whole result.

use std::fs::{File, OpenOptions};
use std::io::{BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use devs_runtime::Time;
use devs_runtime::view::Sample;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::formats::data::OutputRow;
use crate::runs::tagged::Tagged;

#[derive(Serialize, Deserialize)]
pub(super) enum LoggedRow {
    Output {
        date: Time,
        port: String,
        fields: Vec<(String, Tagged)>,
    },
    Sample {
        date: Time,
        view: usize,
        path: String,
        value: Tagged,
    },
    /// The last sample of a member that has gone. Version 1 has an empty `Sample` for it.
    Removed {
        date: Time,
        view: usize,
        path: String,
    },
}

impl LoggedRow {
    pub(super) fn of_output(date: Time, port: &str, row: OutputRow<'_>) -> Self {
        let fields = row.names.iter().cloned().zip(row.values.iter().map(Tagged::from));
        Self::Output { date, port: port.to_owned(), fields: fields.collect() }
    }

    pub(super) fn of_sample(sample: &Sample<'_>) -> Self {
        let (Sample { date, view, value, .. }, path) = (*sample, sample.path.to_owned());
        match sample.removed {
            true => Self::Removed { date, view, path },
            false => Self::Sample { date, view, path, value: value.into() },
        }
    }
}

/// How much of a log a checkpoint covers.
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
