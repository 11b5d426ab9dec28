//! The ways to take a row's empty and missing cells, of which only its type can tell the right one.

use super::split::Cells;
use super::table::Table;
use crate::formats::data::{CellKind, Datum, Notation, ParseError, Read};

#[derive(Clone, Copy)]
pub(super) struct RowReading<'a> {
    pub(super) cells: &'a Cells,
    pub(super) notation: &'a Notation,
    /// Whether a field with an empty cell is left out, so that it takes its default.
    pub(super) omits_empty: bool,
    /// Whether `NA`, `null` and the empty text are no value even in quotes, and for a whole payload.
    is_lenient: bool,
}

impl<'a> RowReading<'a> {
    /// Reads the current row of `table` in each way, until one fits.
    pub(super) fn attempt<T>(table: &'a Table, read: &dyn Fn(Self) -> Read<T>) -> Read<T> {
        let once = |is_lenient| {
            let row = Self {
                cells: &table.row,
                notation: &table.notation,
                omits_empty: true,
                is_lenient,
            };
            match read(row) {
                // The field has no default, but its type may be able to read an empty cell.
                Err(ParseError { missing: Some(_), .. }) => {
                    read(Self { omits_empty: false, ..row })
                }
                read => read,
            }
        };
        once(false).or_else(|_| once(true))
    }

    pub(super) fn datum(self, index: usize, column: &'a str) -> Datum<'a> {
        let kind = Some(self.cells.kind(index))
            .filter(|&kind| !(self.is_lenient && kind == CellKind::Quoted));
        Datum::of_kind(self.cells.get(index), kind.unwrap_or_default(), self.notation, column)
    }

    pub(super) fn is_empty(self, index: usize) -> bool {
        self.cells.get(index).is_empty()
            && (self.is_lenient || self.cells.kind(index) == CellKind::Bare)
    }

    pub(super) fn is_none(self, index: usize) -> bool {
        let is_word = matches!(self.cells.get(index), "NA" | "null");
        self.is_empty(index)
            || self.cells.kind(index) == CellKind::Null
            || (self.is_lenient && is_word)
    }
}
