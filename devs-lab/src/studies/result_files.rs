//! The tables of a study, written in order as drafts, and put in place when it is complete.

use std::fs;

use super::Scenario;
use super::folder::{DIFFERENCES, Folder, GROUP_SUMMARY, GROUPS, RUNS, SUMMARY, is_our_table};
use super::tables::{RunRows, Tables};
use crate::error::{Error, Result};
use crate::formats::output::Destination;
use crate::runs::digest::Digest;

/// A table with the digest of what it has been given.
struct ResultTable(Destination, Digest);

impl ResultTable {
    fn create(folder: &Folder, name: &str, header: &str) -> Result<Self> {
        let file = folder.file(name);
        if ![RUNS, SUMMARY].contains(&name) && !is_our_table(&file) {
            let cause = "no study wrote it; move it, or choose another folder with `--out`";
            return Err(Error::input(cause).at(file.display()));
        }
        let mut table = Self(Destination::create_alone(&file)?, Digest::default());
        table.write(header).map(|()| table)
    }

    fn write(&mut self, rows: &str) -> Result<()> {
        self.1.add(rows.as_bytes());
        self.0.write(rows)
    }

    fn finish(self) -> Result<Digest> {
        self.0.finish().map(|()| self.1)
    }
}

pub(super) struct ResultFiles {
    runs: ResultTable,
    summary: ResultTable,
    /// Those of each run, and their summary.
    groups: Option<(ResultTable, ResultTable)>,
    differences: Option<ResultTable>,
}

impl ResultFiles {
    pub(super) fn open(
        folder: &Folder,
        tables: &mut Tables,
        has_groups: bool,
        has_baseline: bool,
    ) -> Result<Self> {
        let create = |name, header: String| ResultTable::create(folder, name, &header);
        let groups = || {
            Ok::<_, Error>((
                create(GROUPS, tables.groups_header())?,
                create(GROUP_SUMMARY, tables.group_summary_header())?,
            ))
        };
        Ok(Self {
            groups: has_groups.then(groups).transpose()?,
            differences: has_baseline
                .then(|| create(DIFFERENCES, tables.differences_header()))
                .transpose()?,
            runs: create(RUNS, tables.runs_header())?,
            summary: create(SUMMARY, tables.summary_header())?,
        })
    }

    pub(super) fn add_run(&mut self, rows: &RunRows) -> Result<()> {
        self.runs.write(&rows.run)?;
        self.groups.as_mut().map_or(Ok(()), |(groups, _)| groups.write(&rows.groups))
    }

    pub(super) fn add_scenario(&mut self, scenario: &Scenario, tables: &mut Tables) -> Result<()> {
        self.summary.write(&tables.summary(scenario))?;
        self.groups
            .as_mut()
            .map_or(Ok(()), |(_, summary)| summary.write(&tables.group_summary(scenario)))
    }

    pub(super) fn add_differences(
        &mut self,
        scenario: &Scenario,
        tables: &mut Tables,
    ) -> Result<()> {
        self.differences.as_mut().map_or(Ok(()), |table| table.write(&tables.differences(scenario)))
    }

    /// Returns the digest of the runs, and adds that of their groups to `others`.
    pub(super) fn finish(
        self,
        folder: &Folder,
        others: &mut Vec<(String, Digest)>,
    ) -> Result<Digest> {
        let old = folder.file(DIFFERENCES);
        match self.differences {
            Some(table) => _ = table.finish()?,
            // They are of a baseline that the plan no longer has.
            None if old.exists() && is_our_table(&old) => {
                fs::remove_file(&old).map_err(|error| Error::writing(old.display(), &error))?;
            }
            None => {}
        }
        if let Some((groups, summary)) = self.groups {
            summary.finish()?;
            others.push((GROUPS.into(), groups.finish()?));
        }
        self.summary.finish()?;
        self.runs.finish()
    }
}
