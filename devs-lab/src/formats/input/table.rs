//! A file as rows under a header, with whatever is not data passed over.

use super::asides::Asides;
use super::header;
use super::lines::{LONGEST_LINE, Lines};
use super::options::InputOptions;
use super::source::{InputLine, JsonColumns, LineSource};
use super::split::{Cells, Separator};
use super::start::{self, MOST_TITLES, Start, TableShape};
use crate::error::{Error, Result};
use crate::formats::data::stamp::Day;
use crate::formats::data::{CellKind, DateOrder, DecimalMark, Notation, OptionSource, ParseError};
use crate::formats::names::{self, quoted};

const MOST_LINES_IN_A_ROW: u64 = 1000;
pub(super) const MOST_COLUMNS: usize = 10_000;
/// How far ahead a file is searched for a date that settles the order of day and month.
const MOST_LINES_AHEAD: usize = 5_000_000;

pub(crate) struct Table {
    pub(super) source: LineSource,
    pub(super) separator: Separator,
    /// The line last read, and any that a quoted cell goes on in.
    pub(super) current: InputLine,
    json: Option<JsonColumns>,
    /// Whether the header is as `run` writes it, and so are the quotes and the line ends in cells.
    is_own: bool,
    /// Whether the header only has the numbers of the columns that the user named.
    is_numbered: bool,
    /// Whether a point is known to be the decimal mark, whatever the numbers are.
    pub(super) has_point: bool,
    is_order_sought: bool,
    pub(super) asides: Asides,
    /// The line where the current row starts.
    pub(crate) line: u64,
    pub(crate) row: Cells,
    /// How many rows of bare separators came just before it.
    pub(crate) bare_rows: u64,
    pub(crate) header: Option<Cells>,
    pub(crate) header_line: u64,
    /// The lines above the table that are neither blank nor comments.
    pub(super) titles: Vec<InputLine>,
    pub(crate) notation: Notation,
}

impl Table {
    /// Reads up to the header, or else to the first row of data. If there is neither, the table has
    /// no header and no rows.
    pub(crate) fn open(
        lines: Lines,
        options: &InputOptions,
        shape: &TableShape<'_>,
        from: OptionSource,
    ) -> Result<Self> {
        let remedy =
            Notation::new(None, DecimalMark::Point, from).remedy("choose another", "sheet");
        let mut source = LineSource::new(lines, options.sheet.as_deref(), &remedy)?;
        let numbered = header::numbered(options);
        let is_data = |cells: &Cells| {
            let width = numbered.as_ref().map_or(0, Cells::len);
            cells.len() >= width
                && cells
                    .iter()
                    .take(width)
                    .any(|cell| start::is_number(cell) && !cell.ends_with(','))
        };
        let by_number =
            TableShape { is_header: &|_| false, is_data: &is_data, takes_any_header: false };
        let Start { mark, header, is_json, is_own, titles } =
            start::find(&mut source, if numbered.is_some() { &by_number } else { shape })?;
        let (header_line, header) = header.unzip();
        let is_one_column = header.as_ref().is_some_and(|header| header.len() == 1);
        let usual = if mark == Some(';') && !is_one_column {
            DecimalMark::Comma
        } else {
            DecimalMark::Point
        };
        let mut notation = Notation::new(options.decimal, usual, from);
        notation.times = options.time_forms();
        let table = Self {
            has_point: is_json || (mark == Some(',') && !source.is_sheet),
            source,
            separator: mark.map_or(Separator::Blanks, Separator::Mark),
            current: InputLine::default(),
            json: is_json.then(JsonColumns::default),
            is_own,
            is_numbered: numbered.is_some() && !is_json,
            is_order_sought: options.date_order.is_some(),
            asides: Asides::default(),
            line: header_line.unwrap_or(1),
            row: Cells::default(),
            bare_rows: 0,
            header: header.or(numbered),
            header_line: header_line.unwrap_or(1),
            titles: titles.iter().map(|(line, _)| line.clone()).collect(),
            notation,
        };
        table.check_header()?;
        for (line, _) in titles.iter().filter(|(_, is_doubtful)| {
            table.is_numbered || (*is_doubtful && table.header.is_some())
        }) {
            table.tell_of_title(line);
        }
        Ok(table)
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

    /// Moves to the next row. False at the end of the file.
    pub(crate) fn advance(&mut self) -> Result<bool> {
        self.bare_rows = 0;
        while self.titles.len() <= MOST_TITLES && self.source.next(&mut self.current)? {
            self.line = self.current.number;
            if self.current.is_bare() {
                self.bare_rows +=
                    u64::from(self.header.is_some() && self.current.text.contains([',', ';']));
            } else if self.current.is_comment() {
                self.check_comment();
            } else if self.split()? && !self.is_total()? {
                self.notation.enter_line(self.line);
                self.seek_date_order()?;
                return Ok(true);
            }
        }
        self.tell_of_comments();
        self.check_numbers().map(|()| false)
    }

    /// Makes the current line the row, and tells whether it is one.
    fn split(&mut self) -> Result<bool> {
        if let (Some(json), Some(header)) = (&mut self.json, &mut self.header) {
            let known = header.len();
            if json.is_new() {
                *header = Cells::default();
            }
            let (row, is_wider) = (json.row(&self.current.text, header), header.len() > known);
            self.row = row.map_err(|cause| self.refuse(cause))?;
            return if is_wider { self.check_header().map(|()| true) } else { Ok(true) };
        }
        match self.current.cells.take() {
            Some(cells) => self.row = cells,
            None => {
                while self.row.split(&self.current.text, self.separator, self.is_own).is_err() {
                    self.read_to_next_quote()?;
                }
            }
        }
        let Some(header) = &mut self.header else { return Ok(self.row.len() > 0) };
        if self.is_numbered {
            while header.len() < self.row.len().min(MOST_COLUMNS) {
                header.push(&(header.len() + 1).to_string(), CellKind::Bare);
            }
        }
        if self.row.len() > header.len() {
            let remedy = if self.source.is_sheet {
                ""
            } else {
                "; a cell that holds the separator needs quotes"
            };
            let (cells, columns) = (self.row.len(), header.len());
            return Err(self.refuse(format_args!(
                "the row has {cells} cells and the header {columns}{remedy}"
            )));
        }
        // Joined files repeat their header.
        Ok(self.row.len() > 0 && (self.is_numbered || !self.row.iter().eq(header.iter())))
    }

    /// Takes in lines up to one with a quote, which may close the open cell.
    fn read_to_next_quote(&mut self) -> Result<()> {
        let mut next = InputLine::default();
        loop {
            if self.current.text.len() > LONGEST_LINE
                || !self.source.next(&mut next)?
                || next.number >= self.line + MOST_LINES_IN_A_ROW
            {
                return Err(self.refuse("a quote opens here and is not closed"));
            }
            // Where the rows end in line feeds, a return in a cell is part of its text.
            let is_kept = self.is_own && self.current.break_before == "\n";
            self.current.text.extend([if is_kept { next.break_before } else { "\n" }, &next.text]);
            if next.text.contains('"') {
                return Ok(());
            }
        }
    }

    /// At the first date whose order is in doubt, reads ahead until the file has settled it.
    fn seek_date_order(&mut self) -> Result<()> {
        let in_doubt = |cell: &str| {
            let is_short = cell.bytes().skip(1).take(2).any(|byte| b"/.-".contains(&byte));
            is_short
                .then(|| Day::split(cell))
                .flatten()
                .map(|(day, _)| day)
                .filter(|day| day.order().is_none())
        };
        if self.is_order_sought || !self.row.iter().any(|cell| in_doubt(cell).is_some()) {
            return Ok(());
        }
        self.is_order_sought = true;
        let (mut open, mut row) = (DateOrder::ALL.to_vec(), Some(self.row.clone()));
        for ahead in 0..MOST_LINES_AHEAD {
            for day in row.iter().flat_map(Cells::iter).filter_map(in_doubt) {
                if open.iter().any(|&order| day.read(order).is_some()) {
                    open.retain(|&order| day.read(order).is_some());
                }
            }
            if open.len() == 1 {
                break;
            }
            let Some(line) = self.source.peek(ahead)? else { break };
            row = match self.json {
                _ if line.is_comment() => None,
                Some(_) => JsonColumns::default().row(&line.text, &mut Cells::default()).ok(),
                None => line.cells.clone().or_else(|| Cells::of(&line.text, self.separator)),
            };
        }
        self.notation.times.wrong_orders =
            DateOrder::ALL.into_iter().filter(|order| !open.contains(order)).collect();
        Ok(())
    }

    /// Once the file is read, refuses or notes a number that may be a thousand times as large.
    fn check_numbers(&self) -> Result<()> {
        if let Some((line, misread)) = self.notation.doubt() {
            return Err(self.misread(line, &misread));
        }
        match self.notation.unproven().filter(|_| !self.has_point) {
            Some((line, misread, true)) => return Err(self.misread(line, &misread)),
            Some((line, misread, _)) => {
                self.note(format_args!("{}. It is read as the first", self.misread(line, &misread)))
            }
            None => {}
        }
        Ok(())
    }

    pub(super) fn is_json(&self) -> bool {
        self.json.is_some()
    }

    /// Whether a cell of the current row is a number of JSON or of a sheet.
    pub(crate) fn is_plain(&self, index: usize) -> bool {
        self.row.kind(index) == CellKind::Number
    }

    pub(crate) fn note(&self, note: impl std::fmt::Display) {
        self.source.lines.notes.tell(note);
    }

    pub(crate) fn name(&self) -> &str {
        self.source.lines.name()
    }

    pub(crate) fn place(&self, line: u64) -> String {
        self.source.lines.place(line)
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
}
