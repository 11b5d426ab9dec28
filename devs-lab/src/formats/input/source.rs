//! The lines of a text file, of JSON Lines or of a sheet, with a look ahead.

use std::collections::{HashMap, VecDeque};

use serde_json::value::RawValue;

use super::lines::Lines;
use super::sheet;
use super::split::Cells;
use crate::error::{Error, Result};
use crate::formats::data::{CellKind, json};
use crate::formats::names::quoted;

#[derive(Clone, Debug, Default)]
pub(super) struct InputLine {
    pub(super) number: u64,
    /// Of a sheet's row, the cells with commas between them.
    pub(super) text: String,
    /// How the line before it ended.
    pub(super) break_before: &'static str,
    /// If the format itself gives them.
    pub(super) cells: Option<Cells>,
}

impl InputLine {
    pub(super) fn is_bare(&self) -> bool {
        self.text.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '\u{1a}'))
    }

    /// A code fence counts as a comment; a spreadsheet's `#REF!` does not.
    pub(super) fn is_comment(&self) -> bool {
        const ERRORS: [&str; 7] =
            ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"];
        let starts = |mark: &&str| self.text.trim_start().starts_with(mark);
        ["#", "//", "%", "```"].iter().any(starts) && !ERRORS.iter().any(starts)
    }
}

pub(super) struct LineSource {
    pub(super) lines: Lines,
    ahead: VecDeque<InputLine>,
    pub(super) is_sheet: bool,
}

impl LineSource {
    pub(super) fn new(mut lines: Lines, sheet: Option<&str>, remedy: &str) -> Result<Self> {
        let ahead = match lines.workbook()? {
            Some(bytes) => Some(sheet::read(&bytes, sheet, &lines, remedy)?),
            None if sheet.is_some() => {
                return Err(Error::input("this is no workbook, and has no sheets").at(lines.name()));
            }
            None => None,
        };
        Ok(Self { lines, is_sheet: ahead.is_some(), ahead: ahead.unwrap_or_default() })
    }

    /// Moves to the next line. False at the end of the file.
    pub(super) fn next(&mut self, line: &mut InputLine) -> Result<bool> {
        match self.ahead.pop_front() {
            Some(next) => *line = next,
            None => return self.read(line),
        }
        Ok(true)
    }

    fn read(&mut self, line: &mut InputLine) -> Result<bool> {
        line.text.clear();
        let is_read = self.lines.append(&mut line.text)?;
        (line.number, line.break_before, line.cells) =
            (self.lines.number(), self.lines.break_before(), None);
        Ok(is_read)
    }

    /// The line that comes after `skipped` others, which are all held in memory until their turn.
    pub(super) fn peek(&mut self, skipped: usize) -> Result<Option<&InputLine>> {
        while self.ahead.len() <= skipped {
            let mut line = InputLine::default();
            if !self.read(&mut line)? {
                break;
            }
            self.ahead.push_back(line);
        }
        Ok(self.ahead.get(skipped))
    }

    pub(super) fn skip(&mut self, count: usize) {
        self.ahead.drain(..count);
    }
}

/// The keys of JSON Lines, which become columns as they appear.
#[derive(Default)]
pub(super) struct JsonColumns(HashMap<String, usize>);

impl JsonColumns {
    pub(super) fn is_new(&self) -> bool {
        self.0.is_empty()
    }

    /// The members of `object` as a row under `header`, which gets any new keys.
    pub(super) fn row(&mut self, object: &str, header: &mut Cells) -> Result<Cells, String> {
        let mut cells = Vec::new();
        for (key, json) in json_members(object)? {
            let index =
                *self.0.entry(key).or_insert_with_key(|key| header.push(key, CellKind::Bare));
            cells.resize(cells.len().max(index + 1), None);
            if cells[index].replace(json.get()).is_some() {
                return Err(format!("the key {} is given twice", quoted(header.get(index))));
            }
        }
        let mut row = Cells::default();
        for json in cells {
            let json = json.unwrap_or_default();
            match json.as_bytes().first() {
                Some(b'"') => row.push(
                    &serde_json::from_str::<String>(json).map_err(not_json)?,
                    CellKind::Quoted,
                ),
                Some(b'n') => row.push("", CellKind::Null),
                Some(b'-' | b'0'..=b'9') => row.push(json, CellKind::Number),
                _ => row.push(json, CellKind::Bare),
            };
        }
        Ok(row)
    }
}

pub(super) fn json_members(object: &str) -> Result<Vec<(String, &RawValue)>, String> {
    json::members(object).map_err(not_json)
}

fn not_json(error: serde_json::Error) -> String {
    format!("this is not an object of JSON: {}", error.to_string().replace("line 1 ", ""))
}
