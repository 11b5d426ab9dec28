//! A file as rows: finds the separator and the header, and passes over what is not data.

use super::lines::{LONGEST_LINE, Lines};
use super::split::{Cells, Separator};
use crate::error::{Error, Result};
use crate::formats::data::{Decimal, Notation, ParseError};
use crate::formats::names::{self, quoted};

/// The most lines of titles above the table.
const MOST_TITLES: usize = 100;
const MOST_LINES_IN_A_ROW: u64 = 1000;
const MOST_COLUMNS: usize = 10_000;

pub(crate) struct Table {
    lines: Lines,
    pub(super) separator: Separator,
    /// The line last read, and whether it has yet to be handed out.
    text: String,
    held: bool,
    /// The first of the comments that would fit as rows, and their count.
    doubted: Option<(u64, u64)>,
    /// The line where the current row starts.
    pub(crate) line: u64,
    pub(crate) row: Cells,
    /// How many rows of bare separators came just before it.
    pub(crate) bare_rows: u64,
    pub(crate) header: Option<Cells>,
    pub(crate) header_line: u64,
    /// The lines above the table that are neither blank nor comments.
    pub(super) titles: Vec<(u64, String)>,
    pub(crate) notation: Notation,
}

impl Table {
    /// Reads up to the first line that `is_header`, or else that `is_data`, under some separator.
    /// If there is neither, the table has no header and no rows.
    pub(crate) fn open(
        lines: Lines,
        decimal: Option<Decimal>,
        is_header: &dyn Fn(&Cells) -> bool,
        is_data: &dyn Fn(&Cells) -> bool,
    ) -> Result<Self> {
        let mut table = Self {
            lines,
            separator: Separator::Blanks,
            text: String::new(),
            held: false,
            doubted: None,
            line: 0,
            row: Cells::default(),
            bare_rows: 0,
            header: None,
            header_line: 0,
            titles: Vec::new(),
            notation: Notation::point(),
        };
        table.find_start(is_header, is_data)?;
        table.check_header()?;
        let is_one_column = table.header.as_ref().is_some_and(|header| header.len() == 1);
        let semicolons = table.separator == Separator::Mark(';') && !is_one_column;
        table.notation =
            Notation::new(decimal, if semicolons { Decimal::Comma } else { Decimal::Point });
        Ok(table)
    }

    fn find_start(
        &mut self,
        is_header: &dyn Fn(&Cells) -> bool,
        is_data: &dyn Fn(&Cells) -> bool,
    ) -> Result<()> {
        let mut marks = Separator::MARKS.to_vec();
        while self.titles.len() <= MOST_TITLES && self.next_line()? {
            let stated = self.text.trim_matches('"').strip_prefix("sep=");
            if let Some(mark) = stated.and_then(|rest| rest.chars().next()) {
                marks = vec![Separator::Mark(mark)];
                continue;
            }
            let split = |separator| Some((separator, Cells::of(&self.text, separator)?));
            let mut ways: Vec<_> = marks.iter().copied().filter_map(split).collect();
            ways.sort_by_key(|(_, cells)| std::cmp::Reverse(cells.len()));
            let words = split(Separator::Blanks).filter(|(_, words)| words.len() > 1);
            if let Some((separator, header)) = ways.iter().find(|(_, cells)| is_header(cells)) {
                (self.separator, self.header) = (*separator, Some(header.clone()));
                self.header_line = self.line;
                return Ok(());
            }
            if let Some((_, header)) = words.clone().filter(|(_, words)| is_header(words)) {
                // It may yet prove to be a title, such as "Time of arrival".
                (self.header, self.header_line) = (Some(header), self.line);
            } else if self.header.is_some() && !self.looks_like_a_title() {
                self.held = true;
                return Ok(());
            } else if let Some((separator, _)) =
                words.iter().chain(&ways).find(|(_, cells)| is_data(cells))
            {
                let is_alone = ways.iter().all(|(_, cells)| cells.len() == 1);
                self.separator = if is_alone { Separator::Blanks } else { *separator };
                self.held = true;
                return Ok(());
            } else {
                self.titles.push((self.line, self.text.clone()));
            }
        }
        if self.titles.len() > MOST_TITLES {
            self.header = None;
        }
        Ok(())
    }

    fn looks_like_a_title(&self) -> bool {
        !self.text.split_whitespace().any(|word| word.starts_with(|c: char| c.is_ascii_digit()))
    }

    fn check_header(&self) -> Result<()> {
        let Some(header) = &self.header else { return Ok(()) };
        if header.len() > MOST_COLUMNS {
            return Err(self.refuse(format_args!("the limit is {MOST_COLUMNS} columns")));
        }
        let mut seen = std::collections::HashSet::new();
        match header.iter().find(|name| !name.is_empty() && !seen.insert(names::key(name))) {
            Some(name) => Err(self.refuse(format_args!("two columns are named {}", quoted(name)))),
            None => Ok(()),
        }
    }

    fn next_line(&mut self) -> Result<bool> {
        if std::mem::take(&mut self.held) {
            return Ok(true);
        }
        loop {
            self.text.clear();
            if !self.lines.append(&mut self.text)? {
                return Ok(false);
            }
            self.line = self.lines.number();
            if is_bare(&self.text) {
                self.bare_rows +=
                    u64::from(self.header.is_some() && self.text.contains([',', ';']));
            } else if is_comment(&self.text) {
                self.check_comment();
            } else {
                return Ok(true);
            }
        }
    }

    /// A row whose first cell is `#12` looks like a comment, and must not vanish in silence.
    fn check_comment(&mut self) {
        let Some(header) = &self.header else { return };
        let is_row = |cells: Cells| cells.len() > 1 && cells.len() == header.len();
        if !self.text.starts_with("# ") && Cells::of(&self.text, self.separator).is_some_and(is_row)
        {
            self.doubted.get_or_insert((self.line, 0)).1 += 1;
        }
    }

    fn tell_of_comments(&mut self) {
        let Some((line, count)) = self.doubted.take() else { return };
        let more = if count > 1 { format!(", like {} more", count - 1) } else { String::new() };
        let advice = "if it is a row, put its first cell in quotes";
        self.note(format_args!("{} is taken for a comment{more}; {advice}", self.place(line)));
    }

    /// Moves to the next row. False at the end of the file.
    pub(crate) fn advance(&mut self) -> Result<bool> {
        self.bare_rows = 0;
        while self.titles.len() <= MOST_TITLES && self.next_line()? {
            while self.row.split(&self.text, self.separator).is_err() {
                self.read_to_next_quote()?;
            }
            self.notation.enter_line(self.line);
            let Some(header) = &self.header else { return Ok(true) };
            if self.row.len() > header.len() {
                return Err(self.refuse(format_args!(
                    "the row has {} cells and the header {}; a cell that holds the separator \
                     needs quotes",
                    self.row.len(),
                    header.len()
                )));
            }
            // Joined files repeat their header.
            if self.row.len() > 0 && !self.row.iter().eq(header.iter()) {
                return Ok(true);
            }
        }
        self.tell_of_comments();
        match self.notation.doubt() {
            Some((line, misread)) => Err(self.misread(line, &misread)),
            None => Ok(false),
        }
    }

    /// Takes in lines up to one with a quote, which may close the open cell.
    fn read_to_next_quote(&mut self) -> Result<()> {
        loop {
            self.text.push('\n');
            let start = self.text.len();
            if start > LONGEST_LINE
                || self.lines.number() - self.line >= MOST_LINES_IN_A_ROW
                || !self.lines.append(&mut self.text)?
            {
                return Err(self.refuse("a quote opens here and is not closed"));
            }
            if self.text[start..].contains('"') {
                return Ok(());
            }
        }
    }

    pub(crate) fn note(&self, note: impl std::fmt::Display) {
        self.lines.notes.tell(note);
    }

    pub(crate) fn name(&self) -> &str {
        self.lines.name()
    }

    pub(crate) fn place(&self, line: u64) -> String {
        self.lines.place(line)
    }

    pub(crate) fn refuse(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(cause).at(self.place(self.line))
    }

    pub(crate) fn misread(&self, line: u64, misread: &ParseError) -> Error {
        let place = self.place(line);
        match misread.place {
            Some(_) => Error::input(format_args!("{place}, column {misread}")),
            None => Error::input(misread).at(place),
        }
    }

    /// The line above the table that looks most like a header.
    pub(crate) fn widest_title(&self) -> Option<(u64, Cells)> {
        let ways = self.titles.iter().rev().flat_map(|(line, text)| {
            Separator::MARKS.into_iter().filter_map(|mark| Some((*line, Cells::of(text, mark)?)))
        });
        ways.max_by_key(|(_, cells)| cells.len())
    }
}

fn is_bare(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '\u{1a}'))
}

/// A code fence counts as a comment; a spreadsheet's `#REF!` does not.
fn is_comment(line: &str) -> bool {
    const ERRORS: [&str; 6] = ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!"];
    let starts = |mark: &&str| line.trim_start().starts_with(mark);
    ["#", "//", "%", "```"].iter().any(starts) && !ERRORS.iter().any(starts)
}
