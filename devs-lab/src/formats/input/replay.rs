//! An event file again, with exact dates in place of its intervals.

use devs_runtime::Time;

use super::layout::TableLayout;
use super::split::Separator;
use super::table::Table;
use crate::formats::data::Decimal;
use crate::formats::output::csv::needs_guard;

/// The rows of a file without their dates. Payloads keep their text, so they read as they did.
#[derive(Default)]
pub(crate) struct Replay {
    separator: char,
    decimal_comma: bool,
    head: String,
    /// The columns that hold dates, if there is a header.
    dates: Option<Vec<usize>>,
    /// Each with its line in the file.
    rows: Vec<(u64, String)>,
}

impl Replay {
    pub(super) fn new(table: &Table, layout: Option<&TableLayout>, has_origin: bool) -> Self {
        let separator = match table.separator {
            Separator::Mark(mark) => mark,
            Separator::Blanks => ' ',
        };
        let dates = layout.map(|layout| {
            let (earliest, latest) = layout.bounds.unzip();
            [layout.time, earliest, latest].into_iter().flatten().collect()
        });
        let mut replay = Self { separator, dates, ..Self::default() };
        if has_origin {
            replay.head += "# These are dates of the run: give no `--origin`.\n";
        }
        if let Some(header) = &table.header {
            replay.head += &format!("time{}\n", replay.rest(header.iter(), 0));
        }
        replay
    }

    /// Keeps the table's current row. If there is no header, its date takes `date_words` cells.
    pub(super) fn add(&mut self, table: &Table, date_words: usize) {
        self.rows.push((table.line, self.rest(table.row.iter(), date_words)));
        let is_one_column = table.header.as_ref().is_some_and(|header| header.len() == 1);
        self.decimal_comma = table.notation.decimal() == Decimal::Comma && !is_one_column;
    }

    /// The cells that are no part of the date, each after a separator.
    fn rest<'a>(&self, cells: impl Iterator<Item = &'a str>, date_words: usize) -> String {
        let is_date =
            |index| self.dates.as_ref().map_or(index < date_words, |dates| dates.contains(&index));
        let kept = cells.enumerate().filter(|&(index, _)| !is_date(index));
        kept.map(|(_, cell)| format!("{}{}", self.separator, self.cell(cell))).collect()
    }

    fn cell(&self, text: &str) -> String {
        let guard = if needs_guard(text) { "'" } else { "" };
        let is_special = |c: char| c == self.separator || c.is_whitespace() || "\"[#".contains(c);
        if text.contains(is_special) || (text.is_empty() && self.separator == ' ') {
            format!("\"{guard}{}\"", text.replace('"', "\"\""))
        } else {
            format!("{guard}{text}")
        }
    }

    /// The line of the file on which an input is.
    pub(crate) fn line(&self, input: usize) -> u64 {
        self.rows[input].0
    }

    /// The file in which the inputs have these dates.
    pub(crate) fn text(&self, dates: &[Time]) -> String {
        let mut text = self.head.clone();
        for (date, (_, rest)) in dates.iter().zip(&self.rows) {
            let mut date = date.to_string();
            // Three decimals could be read as a group of thousands.
            let is_plain = !self.decimal_comma && self.separator != ';';
            if !is_plain && date.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) {
                date.push('0');
            }
            if self.decimal_comma {
                date = date.replace('.', ",");
            }
            text.extend([&self.cell(&date), rest, "\n"]);
        }
        text
    }
}
