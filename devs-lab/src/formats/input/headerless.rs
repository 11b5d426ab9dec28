//! A row without a header: where its cells part, and how many of them its date takes.

use devs_runtime::Time;

use super::date::interval;
use super::split::{Cells, Separator};
use super::table::Table;
use crate::formats::data::stamp::{Day, split_offset};
use crate::formats::data::{Read, Written, WrittenTime, clock};

/// What the rows so far have shown.
#[derive(Default)]
pub(super) struct Headerless {
    /// How many tabs the last row had that was read as they part it.
    tabs: Option<usize>,
    /// How many cells the date of the current row takes.
    pub(super) date_cells: usize,
    is_noted: bool,
}

impl Headerless {
    /// Gives `read` the current row of `table` and where its date ends, in each way that it may be
    /// meant until one fits: first with cells that tabs part, and with the longest date.
    pub(super) fn read<T>(
        &mut self,
        table: &mut Table,
        read: &dyn Fn(&Table, usize) -> Read<T>,
    ) -> Read<((Time, Time), T)> {
        let text = table.current.text.trim_start();
        let is_tabbed =
            table.separator == Separator::Blanks && text.contains('\t') && !text.contains("# ");
        let (tabs, mut refusal) = (text.bytes().filter(|&byte| byte == b'\t').count(), None);
        if let Some(cells) = is_tabbed.then(|| Cells::of(text, Separator::Mark('\t'))).flatten() {
            let words = std::mem::replace(&mut table.row, cells);
            match self.read_cells(table, read) {
                // Tabs may only line up a file of blanks, but not if they have parted its cells so far.
                Err(misread) if self.tabs != Some(tabs) && !words.iter().eq(table.row.iter()) => {
                    refusal = Some(misread)
                }
                event => {
                    self.tabs = Some(tabs);
                    return event;
                }
            }
            table.row = words;
        }
        let event = self.read_cells(table, read);
        if refusal.is_some() && event.is_ok() {
            self.note(
                table,
                "does not fit its port as its tabs part it, and is split at every blank",
            );
        }
        event.map_err(|misread| refusal.unwrap_or(misread))
    }

    fn read_cells<T>(
        &mut self,
        table: &mut Table,
        read: &dyn Fn(&Table, usize) -> Read<T>,
    ) -> Read<((Time, Time), T)> {
        // CD++ writes its numbers with a point.
        table.has_point |= table.separator == Separator::Blanks
            && table.row.get(0).bytes().filter(|&byte| byte == b':').count() > 2;
        let (shortest, longest) = date_cells(table);
        let event = |cells| Ok((dates(table, cells)?, read(table, cells)?));
        self.date_cells = longest;
        event(longest).or_else(|misread| match (shortest < longest).then(|| event(shortest)) {
            Some(Ok(event)) => {
                self.date_cells = shortest;
                self.note(
                    table,
                    "has what may end its date, and fits its port only if that is a field",
                );
                Ok(event)
            }
            _ => Err(misread),
        })
    }

    fn note(&mut self, table: &Table, what: &str) {
        if !std::mem::replace(&mut self.is_noted, true) {
            table.note(format_args!("{} {what}", table.place(table.line)));
        }
    }
}

/// The fewest and the most cells that the date may take. Blanks split `2024-03-01 8:30 PM +0100`
/// and `5.5 ± 0.5`.
fn date_cells(table: &Table) -> (usize, usize) {
    let row = &table.row;
    let day = Day::split(row.get(0));
    let mut cells =
        1 + usize::from(day.is_some_and(|(_, time)| time.is_empty()) && row.get(1).contains(':'));
    if ["..", "±", "+-", "+/-"].contains(&row.get(cells)) {
        return (cells + 2, cells + 2);
    }
    if !row.get(cells - 1).contains(':') {
        return (cells, cells);
    }
    let (shortest, colons) = (cells, row.get(cells - 1).matches(':').count());
    let is_half_day =
        clock::split_half_day(row.get(cells)).is_some_and(|(time, _)| time.is_empty());
    cells += usize::from(is_half_day && colons < 3);
    let offset = row.get(cells);
    let is_offset = (offset.len() >= 5 || offset == "UTC")
        && split_offset(offset).is_some_and(|(time, _)| time.is_empty());
    let is_local = matches!(table.notation.origin("time"), Ok(Some(WrittenTime::Stamp(origin))) if !origin.has_offset);
    (shortest, cells + usize::from(day.is_some() && is_offset && !is_local))
}

fn dates(table: &Table, cells: usize) -> Read<(Time, Time)> {
    let Table { row, notation, .. } = table;
    match cells {
        1 => interval(
            Written { text: row.get(0), column: "time", is_plain: table.is_plain(0) },
            notation,
        ),
        _ => interval(
            Written::text(&row.iter().take(cells).collect::<Vec<_>>().join(" "), "time"),
            notation,
        ),
    }
}
