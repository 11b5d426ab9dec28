//! The messages that a plan keeps: one table for each port.
//!
//! Each run writes parts of its own, wherever it is made, and the study joins them at its end. A
//! part has a further header wherever the fields change, as those of a tagged enum do.

use std::fs;
use std::path::{Path, PathBuf};

use devs_runtime::inspect::Part;
use devs_runtime::{DynMessage, Time};

use super::folder::OUTPUTS;
use super::job::StudyJob;
use super::plan::Entry;
use super::records::{self, RecordReader, raw_cells};
use super::tables::Tables;
use crate::error::{Error, Result};
use crate::formats::data::RowReader;
use crate::formats::names;
use crate::formats::output::Destination;
use crate::formats::output::csv::Row;
use crate::runs::digest::Digest;

const PARTS: &str = "unfinished";

pub(super) struct KeptOutputs {
    folder: PathBuf,
    /// Each with its position among the model's outputs.
    ports: Vec<(usize, &'static str)>,
    /// The columns before a message's fields.
    header: String,
}

impl KeptOutputs {
    pub(super) fn new(
        entries: &[Entry<()>],
        top: Part<'_>,
        tables: &Tables,
        study: &Path,
    ) -> Result<Self> {
        let (all, mut ports) = (top.description().outputs, Vec::new());
        for entry in entries {
            let known = all.iter().map(|port| port.name);
            let Some(position) = names::position(&entry.name, known.clone()) else {
                let cause =
                    names::unknown("output port of the top model called", &entry.name, known);
                return Err(entry.refuse(format_args!("`outputs`: {cause}")));
            };
            ports.push((position, all[position].name));
        }
        ports.sort_unstable();
        ports.dedup();
        let header = tables.header(&["scenario", "replica"], &["time"]);
        Ok(Self { folder: study.join(OUTPUTS), ports, header })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.ports.is_empty()
    }

    fn part(&self, port: &str, (scenario, replica): (u64, u32)) -> PathBuf {
        self.folder.join(PARTS).join(format!("{port}-{scenario}-{replica}.csv"))
    }

    pub(super) fn writer(&self, job: &StudyJob, tables: &Tables) -> Result<OutputParts<'_>> {
        let folder = self.folder.join(PARTS);
        fs::create_dir_all(&folder).map_err(|error| Error::writing(folder.display(), &error))?;
        let open = |&(position, port): &(usize, &str)| {
            Ok((
                position,
                Destination::create_alone(&self.part(port, (job.scenario, job.replica)))?,
            ))
        };
        let parts = self.ports.iter().map(open).collect::<Result<_>>()?;
        let (prefix, row, reader) = (tables.prefix(job), Row::default(), RowReader::default());
        Ok(OutputParts { header: &self.header, prefix, parts, row, reader })
    }

    /// Writes each port's table, from the parts of `runs`. A run that has no part left is in the table
    /// already. Returns each table's path within the study, and its digest.
    pub(super) fn join(&self, runs: &[(u64, u32)]) -> Result<Vec<(String, Digest)>> {
        fs::create_dir_all(&self.folder)
            .map_err(|error| Error::writing(self.folder.display(), &error))?;
        let join = |&(_, port): &(_, &str)| {
            Ok((format!("{OUTPUTS}/{port}.csv"), self.join_port(port, runs)?))
        };
        self.ports.iter().map(join).collect()
    }

    fn join_port(&self, port: &str, runs: &[(u64, u32)]) -> Result<Digest> {
        let path = self.folder.join(format!("{port}.csv"));
        let mut columns: Vec<String> = raw_cells(&self.header).map(str::to_owned).collect();
        self.each_row(port, runs, |header, row| {
            for name in raw_cells(header).filter(|_| row.is_none()) {
                columns
                    .extend((!columns.iter().any(|known| known == name)).then(|| name.to_owned()));
            }
            Ok(())
        })?;
        let (mut table, mut digest) = (Destination::create_alone(&path)?, Digest::default());
        let mut write = |text: &str| {
            digest.add(text.as_bytes());
            table.write(text)
        };
        let whole = columns.join(",") + "\n";
        write(&whole)?;
        self.each_row(port, runs, |header, row| match row {
            None => Ok(()),
            Some(row) if header == whole => write(row),
            Some(row) => {
                let cell =
                    |name: &String| raw_cells(header).zip(raw_cells(row)).find(|it| it.0 == name);
                let cells: Vec<_> =
                    columns.iter().map(|name| cell(name).map_or("", |it| it.1)).collect();
                write(&(cells.join(",") + "\n"))
            }
        })?;
        table.finish().map(|()| digest)
    }

    /// Visits each header alone, and each row with the header that it is under.
    fn each_row(
        &self,
        port: &str,
        runs: &[(u64, u32)],
        mut visit: impl FnMut(&str, Option<&str>) -> Result<()>,
    ) -> Result<()> {
        let mut old = RecordReader::open(&self.folder.join(format!("{port}.csv"))).ok();
        let old_header =
            old.as_mut().map(RecordReader::next).transpose()?.flatten().unwrap_or_default();
        visit(&old_header, None)?;
        for &run in runs {
            match (RecordReader::open(&self.part(port, run)), &mut old) {
                (Ok(mut part), _) => {
                    let mut header = String::new();
                    while let Some(row) = part.next()? {
                        match records::place(&row) {
                            Some(_) => visit(&header, Some(&row))?,
                            None => header = visit(&row, None).map(|()| row)?,
                        }
                    }
                }
                (Err(_), Some(old)) if !self.part(port, run).exists() => {
                    while let Some(row) = old.next_of(run)? {
                        visit(&old_header, Some(&row))?;
                    }
                }
                (Err(error), _) => {
                    return Err(
                        error.at("the outputs of a run are lost; ranks need a shared folder")
                    );
                }
            }
        }
        Ok(())
    }

    /// Call this once the tables are recorded.
    pub(super) fn remove_parts(&self) -> Result<()> {
        let folder = self.folder.join(PARTS);
        let removed = if folder.exists() { fs::remove_dir_all(&folder) } else { Ok(()) };
        removed.map_err(|error| Error::writing(folder.display(), &error))
    }
}

/// The parts of one run.
pub(super) struct OutputParts<'a> {
    header: &'a str,
    prefix: String,
    parts: Vec<(usize, Destination)>,
    row: Row,
    reader: RowReader,
}

impl OutputParts<'_> {
    pub(super) fn write(&mut self, date: Time, message: DynMessage<'_>) -> Result<()> {
        let Some((_, part)) = self.parts.iter_mut().find(|(own, _)| *own == message.position())
        else {
            return Ok(());
        };
        let fields = self.reader.read(message)?;
        if fields.is_new {
            self.row.word(&self.header[..self.header.len() - 1]);
            for name in fields.names {
                match raw_cells(self.header).any(|taken| taken == name) {
                    true => self.row.text(&format!("value.{name}")),
                    false => self.row.text(name),
                };
            }
            self.row.end_bytes(|line| part.write_bytes(line))?;
        }
        let row = fields.values.iter().fold(self.row.word(&self.prefix).time(date), Row::value);
        row.end_bytes(|line| part.write_bytes(line))
    }

    pub(super) fn finish(self) -> Result<()> {
        self.parts.into_iter().try_for_each(|(_, part)| part.finish())
    }
}
