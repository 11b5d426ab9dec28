//! What stands in a table and is no row: titles, comments and totals. None vanishes in silence if
//! it could be a row.

use super::source::InputLine;
use super::split::{Cells, Separator};
use super::table::Table;
use crate::error::Result;
use crate::formats::data::CellKind;
use crate::formats::names::quoted;

#[derive(Default)]
pub(super) struct Asides {
    /// The first of the comments that would fit as rows, and their count.
    doubted: Option<(u64, u64)>,
    /// Whether a row above has looked like a total.
    has_totals: bool,
    /// Whether the row above began with a cell in quotes.
    was_quoted: bool,
    /// A column that names rows even where it is not the first, and one that never does.
    label: Option<usize>,
    pub(super) port: Option<usize>,
}

fn is_total(cell: &str) -> bool {
    const WORDS: [&str; 6] = ["total", "totals", "grand total", "subtotal", "gesamt", "summe"];
    if cell.starts_with(|first: char| first.is_ascii_digit()) {
        return false;
    }
    let word = cell.trim_end_matches(':');
    // In small letters, it is more likely the name of an operation.
    matches!(word, "Sum" | "SUM") || WORDS.iter().any(|total| word.eq_ignore_ascii_case(total))
}

impl Table {
    pub(super) fn tell_of_title(&self, title: &InputLine) {
        self.note(format_args!(
            "{} is taken for a title: {}",
            self.place(title.number),
            quoted(&title.text)
        ));
    }

    /// The line above the table that looks most like a header.
    pub(crate) fn widest_title(&self) -> Option<(u64, Cells)> {
        let ways = self.titles.iter().rev().flat_map(|line| {
            let cells = move |mark| line.cells.clone().or_else(|| Cells::of(&line.text, mark));
            Separator::MARKS.into_iter().filter_map(move |mark| Some((line.number, cells(mark)?)))
        });
        ways.max_by_key(|(_, cells)| cells.len())
    }

    /// A row whose first cell is `#12` looks like a comment.
    pub(super) fn check_comment(&mut self) {
        let (Some(header), text) = (&self.header, self.current.text.trim_start()) else { return };
        let cells = self.current.cells.clone().or_else(|| Cells::of(text, self.separator));
        let is_split = matches!(self.separator, Separator::Mark(mark) if text.contains(mark));
        let is_row =
            |cells: Cells| cells.len() == header.len() || (is_split && cells.len() < header.len());
        let is_remark =
            ["# ", "// ", "% ", "##", "```"].iter().any(|start| text.starts_with(start));
        if !is_remark && text.len() > 1 && cells.is_some_and(is_row) {
            self.asides.doubted.get_or_insert((self.line, 0)).1 += 1;
        }
    }

    pub(super) fn tell_of_comments(&mut self) {
        let Some((line, count)) = self.asides.doubted.take() else { return };
        let more = if count > 1 { format!(", like {} more", count - 1) } else { String::new() };
        let advice = if self.source.is_sheet {
            "move its first column"
        } else {
            "put its first cell in quotes"
        };
        self.note(format_args!(
            "{} is taken for a comment{more}; if it is a row, {advice}",
            self.place(line)
        ));
    }

    /// Says that this column names the rows, wherever it stands.
    pub(crate) fn set_label_column(&mut self, index: usize) {
        self.asides.label = Some(index);
    }

    /// Whether the current row is the last, and is headed `Total` or the like as no other is.
    pub(super) fn is_total(&mut self) -> Result<bool> {
        let first = self.row.iter().position(|cell| !cell.is_empty()).unwrap_or(0);
        let is_quoted = |index| self.row.kind(index) == CellKind::Quoted;
        let were_quoted = std::mem::replace(&mut self.asides.was_quoted, is_quoted(first));
        let heads = |&index: &usize| {
            Some(index) != self.asides.port
                && is_total(self.row.get(index))
                && (were_quoted || !is_quoted(index))
        };
        if self.is_json()
            || !std::iter::once(first).chain(self.asides.label).any(|index| heads(&index))
        {
            return Ok(false);
        }
        if std::mem::replace(&mut self.asides.has_totals, true) {
            return Ok(false);
        }
        let mut ahead = 0;
        while self.source.peek(ahead)?.is_some_and(|line| line.is_bare() || line.is_comment()) {
            ahead += 1;
        }
        let is_last = self.source.peek(ahead)?.is_none();
        let fate = if is_last {
            "is left out; if it is a row, give it another name"
        } else {
            "is read as a row, since it is not the last"
        };
        self.note(format_args!(
            "{}: this row looks like a total, and {fate}",
            self.place(self.line)
        ));
        Ok(is_last)
    }
}
